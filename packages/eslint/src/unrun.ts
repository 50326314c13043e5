// What several rules share: an effect stands where its result was meant, and the cure is to run it first.
import * as ts from 'typescript'
import { binderAt } from './calls'
import { isEffect } from './effects'
import type { Problem } from './rule'

/** Reports `node`, with the `{{advice}}` that suits its place. In a block, an editor offers the `yield*`. */
export function unrun<Id extends string>(program: ts.Program, node: ts.Expression, messageId: Id): Problem<Id> {
  const checker = program.getTypeChecker()
  const type = checker.getTypeAtLocation(node)
  const advising = (advice: string): Problem<Id> => ({ node, messageId, data: { advice } })
  if (!isEffect(program, type)) return advising('Run them with `traverse`, and use the results.')
  const advice = adviceFor(type)
  if (advice) return advising(advice)
  const binder = binderAt(checker, node)
  if (!binder) return advising('Run it first, with `yield* $(…)` in a block or `await F.runPromise(…)` outside one.')
  const edit = { node, text: inPlaceOf(node, `yield* ${binder}(${node.getText()})`), label: 'Run it with `yield*`' }
  return { ...advising(`Write \`yield* ${binder}(…)\`.`), edit }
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
