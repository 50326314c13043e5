import * as ts from 'typescript'
import { isEffect, isEffectList } from './effects'
import { type Rule, rule } from './rule'

export const noAwaitEffect: Rule = /* @__PURE__ */ rule({
  description: 'Disallow waiting for an effect as if it were a Promise',
  messages: {
    awaited: '`await` does not run an effect: it hands it back. Write `await F.runPromise(…)`.',
    gathered: '`{{name}}` does not run effects. Combine them with `parTraverse` or `race`, and run that.',
    iterated: '`for await` does not run effects. Use `traverse`, and run that.',
  },
  selector:
    'AwaitExpression, ForOfStatement[await=true], ' +
    'CallExpression[callee.object.name="Promise"][callee.property.name=/^(all|allSettled|any|race)$/]',
  check(node, program) {
    const checker = program.getTypeChecker()
    const hasEffects = (list: ts.Node | undefined): boolean =>
      list !== undefined && isEffectList(program, checker.getTypeAtLocation(list))

    if (ts.isAwaitExpression(node) && isEffect(program, checker.getTypeAtLocation(node.expression))) {
      return { node, messageId: 'awaited' }
    }
    if (ts.isForOfStatement(node) && hasEffects(node.expression)) {
      return { node: node.expression, messageId: 'iterated' }
    }
    if (ts.isCallExpression(node) && hasEffects(node.arguments[0])) {
      return { node, messageId: 'gathered', data: { name: node.expression.getText() } }
    }
    return undefined
  },
})
