import * as ts from 'typescript'
import { binderAt } from './calls'
import { isEffect, isEffectList } from './effects'
import { type Problem, type Rule, rule } from './rule'
import { isAssignment } from './syntax'
import { awaited, isBound, membersOf, returnsOf } from './types'
import { adviceFor } from './unrun'

const messages = {
  dropped: 'This effect is built, but never run. Return it, chain it, or give it to a runner such as runPromise.',
  unbound: 'This effect is built, but never run. Write `yield* {{binder}}(…)`.',
  unopened: 'This is built, but never run. {{advice}}',
  thrown: 'This throws the effect itself, which is never run. Return it; in a block, write `return yield* $(…)`.',
  unyielded: 'This does nothing without a `yield*` before it.',
  inner: 'This gives an effect, which is never run. Chain it to the step that gives it.',
  list: 'These effects are built, but never run. Use `traverse` or `parTraverse`, and run that.',
  ignored:
    'This function returns an effect to a caller that ignores it, so it is never run. ' +
    'For a list use `traverse`; in a handler, call a runner such as runPromise.',
}
type Found = Problem<keyof typeof messages> | undefined

export const noFloatingEffect: Rule = /* @__PURE__ */ rule({
  description: 'Disallow an effect that is built and dropped',
  messages,
  selector:
    'ExpressionStatement, ThrowStatement, :function, ' +
    ':matches(CallExpression, NewExpression) > :matches(Identifier, MemberExpression, CallExpression).arguments',
  check(node, program) {
    if (ts.isExpressionStatement(node)) return discarded(program, node.expression)
    if (ts.isThrowStatement(node)) return thrown(program, node.expression)
    return ts.isExpression(node) ? ignoredResult(program, node) : undefined
  },
})

/** Checks an expression whose value goes nowhere. `void` is no excuse: unlike a Promise, an effect has not started. */
function discarded(program: ts.Program, node: ts.Expression): Found {
  const checker = program.getTypeChecker()
  const within = (part: ts.Expression): Found => discarded(program, part)
  if (ts.isParenthesizedExpression(node) || ts.isVoidExpression(node)) return within(node.expression)
  if (ts.isConditionalExpression(node)) return within(node.whenTrue) ?? within(node.whenFalse)
  if (ts.isBinaryExpression(node)) {
    if (isAssignment(node)) return undefined
    const { kind } = node.operatorToken
    return (kind === ts.SyntaxKind.CommaToken ? within(node.left) : undefined) ?? within(node.right)
  }
  // `await effect` has a rule of its own.
  if (ts.isAwaitExpression(node) && isEffect(program, checker.getTypeAtLocation(node.expression))) return undefined
  if (changesCollection(node)) return undefined

  const type = checker.getTypeAtLocation(node)
  const binder = binderAt(checker, node)
  const rewrite = (text: string, label: string): Problem<string>['edit'] => {
    const whole = ts.isVoidExpression(node.parent) ? node.parent : node
    return binder && ts.isExpressionStatement(whole.parent) ? { node: whole, text, label } : undefined
  }
  if (isBound(checker, type)) {
    return { node, messageId: 'unyielded', edit: rewrite(`yield* ${node.getText()}`, 'Add `yield*`') }
  }
  if (isEffectList(program, awaited(checker, type))) return { node, messageId: 'list' }
  if (!isEffect(program, awaited(checker, type))) return undefined
  if (ts.isYieldExpression(node) || ts.isAwaitExpression(node) || !isEffect(program, type)) {
    return { node, messageId: 'inner' }
  }
  const advice = adviceFor(type)
  if (advice) return { node, messageId: 'unopened', data: { advice } }
  if (!binder) return { node, messageId: 'dropped' }
  const edit = rewrite(`yield* ${binder}(${node.getText()})`, 'Run it with `yield*`')
  return { node, messageId: 'unbound', data: { binder }, edit }
}

/** Checks what is thrown. `throw raise(error)` reads well, and loses the error. */
function thrown(program: ts.Program, node: ts.Expression): Found {
  const checker = program.getTypeChecker()
  const type = checker.getTypeAtLocation(node)
  return isEffect(program, type) || isBound(checker, type) ? { node, messageId: 'thrown' } : undefined
}

/** `jobs.shift()` and `jobs.sort()` build nothing. They are called for what they do to the array. */
const changesCollection = (node: ts.Expression): boolean =>
  ts.isCallExpression(node) &&
  ts.isPropertyAccessExpression(node.expression) &&
  /^(pop|shift|splice|sort|reverse|fill|copyWithin)$/.test(node.expression.name.text)

/** Checks a function that is handed to `forEach`, `setTimeout`, `onclick` or the like. */
function ignoredResult(program: ts.Program, node: ts.Expression): Found {
  const checker = program.getTypeChecker()
  const results = returnsOf(checker, checker.getTypeAtLocation(node))
  if (!results.some((result) => isEffect(program, awaited(checker, result)))) return undefined

  const expected = checker.getContextualType(node)
  const callers = expected ? membersOf(checker, expected).flatMap((member) => member.getCallSignatures()) : []
  const ignores = (caller: ts.Signature): boolean => {
    const source = caller.declaration?.getSourceFile()
    // The DOM declares its handlers as giving `any`. Anywhere else, `any` may well be used.
    const anyToo = source && program.isSourceFileDefaultLibrary(source) ? ts.TypeFlags.Any : 0
    const nothing = ts.TypeFlags.Void | ts.TypeFlags.Undefined | anyToo
    return membersOf(checker, awaited(checker, caller.getReturnType())).every(({ flags }) => flags & nothing)
  }
  return callers.length > 0 && callers.every(ignores) ? { node, messageId: 'ignored' } : undefined
}
