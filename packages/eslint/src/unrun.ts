// What several rules share: an effect stands where its result was meant, and the cure is to run it first.
import * as ts from 'typescript'
import { binderAt } from './calls'
import { isEffect } from './effects'
import type { Problem } from './rule'

/** Reports `node`, with the `{{advice}}` that suits its place. In a block, an editor offers the `yield*`. */
export function unrun<Id extends string>(program: ts.Program, node: ts.Expression, messageId: Id): Problem<Id> {
  const checker = program.getTypeChecker()
  if (!isEffect(program, checker.getTypeAtLocation(node))) {
    return { node, messageId, data: { advice: 'Run them with `traverse`, and use the results.' } }
  }
  const advice = adviceFor(checker.getTypeAtLocation(node))
  if (advice) return { node, messageId, data: { advice } }
  const binder = binderAt(checker, node)
  if (!binder) {
    const either = 'Run it first, with `yield* $(…)` in a block or `await F.runPromise(…)` outside one.'
    return { node, messageId, data: { advice: either } }
  }
  const edit = { node, text: inPlaceOf(node, `yield* ${binder}(${node.getText()})`), label: 'Run it with `yield*`' }
  return { node, messageId, data: { advice: `Write \`yield* ${binder}(…)\`.` }, edit }
}

/** How to run an effect of this type, if it is a Stream or a Resource, which `$` does not take. */
export function adviceFor(type: ts.Type): string | undefined {
  if (type.getProperty('drain')) return 'It is a Stream: run the effect that its `forEach`, `toArray` or `drain` gives.'
  return type.getProperty('hold') && 'It is a Resource: open it with its `use` or `hold`.'
}

/** `yield*` binds more loosely than any operator, so next to one it needs brackets. */
function inPlaceOf(node: ts.Expression, bound: string): string {
  const { parent } = node
  if (ts.isShorthandPropertyAssignment(parent)) return `${node.getText()}: ${bound}`
  const isOperand =
    ts.isBinaryExpression(parent) ||
    ts.isPrefixUnaryExpression(parent) ||
    ts.isConditionalExpression(parent) ||
    ts.isPropertyAccessExpression(parent)
  return isOperand ? `(${bound})` : bound
}
