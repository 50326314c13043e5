// Two rules of one shape: an effect, or a Promise, ends up as the value of an effect, where nothing waits for it.
import * as ts from 'typescript'
import { nameOf } from './calls'
import { isEffect } from './effects'
import { isIntended, type Result, resultsOf } from './results'
import { type Problem, type Rule, rule } from './rule'
import { isPromise } from './types'

interface Nesting {
  readonly description: string
  readonly message: string
  readonly test: (program: ts.Program, type: ts.Type) => boolean
  /** For a function that keeps the thing as a value, the one that runs it. A later name wins, if its owner has it. */
  readonly instead: Readonly<Record<string, string[]>>
  /** What to write where there is no such function. */
  readonly advice: (via: Result['via']) => string
}

const noNested = ({ description, message, test, instead, advice }: Nesting): Rule =>
  rule({
    description,
    messages: { nested: message },
    selector: 'CallExpression[arguments.length>0]',
    check(call, program): Problem<'nested'> | undefined {
      if (!ts.isCallExpression(call)) return undefined
      const checker = program.getTypeChecker()
      const found = resultsOf(program, call).find(({ type }) => test(program, type))
      if (!found || isIntended(program, call, (value) => test(program, value))) return undefined

      const callee = nameOf(call)
      const name = ts.isMemberName(callee) ? callee.text : callee.getText()
      const owner = ts.isPropertyAccessExpression(call.expression) ? call.expression.expression : undefined
      const has = (member: string): boolean => Boolean(owner && checker.getTypeAtLocation(owner).getProperty(member))
      const others = (Object.hasOwn(instead, name) && instead[name]) || []
      const better = others.findLast(has) ?? others[0]
      // A Resource's `chain` wants a Resource, so a rename is offered only on an instance.
      const renames = better && has('URI') && has(better)
      return {
        node: returnedBy(program, found, test),
        messageId: 'nested',
        data: { name, advice: better ? `Use \`${better}\`.` : advice(found.via) },
        edit: renames ? { node: callee, text: better, label: `Use \`${better}\`` } : undefined,
      }
    },
  })

/** The place to point at: the `return` that is at fault, as a block can be long, or else the argument. */
function returnedBy(program: ts.Program, { argument }: Result, test: Nesting['test']): ts.Node {
  const checker = program.getTypeChecker()
  const search = (node: ts.Node): ts.Node | undefined => {
    if (!ts.isReturnStatement(node)) return ts.isFunctionLike(node) ? undefined : node.forEachChild(search)
    return node.expression && test(program, checker.getTypeAtLocation(node.expression)) ? node : undefined
  }
  return argument.forEachChild(search) ?? argument
}

export const noNestedEffect: Rule = /* @__PURE__ */ noNested({
  description: 'Disallow an effect as the value of an effect, unless a type says that it is meant',
  message: '`{{name}}` keeps this effect as a value, and never runs it. {{advice}}',
  test: isEffect,
  instead: {
    later: ['defer'],
    map: ['chain', 'mapEffect'],
    as: ['followedBy'],
    handleError: ['handleErrorWith'],
    redeem: ['redeemWith'],
  },
  advice: (via) =>
    via === 'block' ? 'Write `return yield* $(…)`.' : 'Use the effect itself, or `chain` it to the step before.',
})

export const noNestedPromise: Rule = /* @__PURE__ */ noNested({
  description: 'Disallow a Promise as the value of an effect, unless a type says that it is meant',
  message:
    '`{{name}}` keeps this Promise as a value: nothing waits for it, catches its failure or cancels it. {{advice}}',
  test: (program, type) => isPromise(program.getTypeChecker(), type),
  instead: { later: ['effect'] },
  advice: (via) =>
    via === 'block'
      ? 'Write `return yield* $(F.effect(() => …))`.'
      : 'Start it in `F.effect(() => …)`, and chain that.',
})
