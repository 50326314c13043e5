import { describe, isPromiseOrEffect } from '@polyfx/kernel'
import { type Operation, resultText } from './history'
import type { Call } from './subject'

/** The member of `root` that a call names, as a function that makes the call. Throws a `TypeError` if there is none. */
export function memberOf(what: 'service' | 'model', root: unknown, { method: { path }, args }: Call): () => unknown {
  let owner = root
  for (const [index, name] of path.entries()) {
    if (!(name in Object(owner)))
      throw new TypeError(`serviceLaws: the ${what} has no ${path.slice(0, index + 1).join('.')}`)
    if (index < path.length - 1) owner = (owner as Record<string, unknown>)[name]
  }
  return () => {
    const member = (owner as Record<string, unknown>)[path.at(-1) as string]
    return typeof member === 'function' && !isPromiseOrEffect(member) ? member.apply(owner, args) : member
  }
}

/** How a call ends on the model. Throws a `TypeError` if that is no model. */
export function answerOf(model: object, call: Call): string {
  const invoke = memberOf('model', model, call)
  let value: unknown
  try {
    value = invoke()
  } catch (error) {
    return resultText({ _tag: 'Failed', error })
  }
  if (!isPromiseOrEffect(value)) return resultText({ _tag: 'Completed', value })
  throw new TypeError(
    `serviceLaws: the model must be plain synchronous code, but its ${call.method.path.join('.')} gave ${describe(value)}`,
  )
}

/** Where the order that came nearest went wrong. */
export interface Mismatch {
  readonly order: ReadonlyArray<Operation>
  readonly operation: Operation
  /** What the model did. */
  readonly expected: string
}

/**
 * Looks for an order of `operations` in which a fresh model gives the same results. A call that ended before another
 * began stays before it, and one that was cancelled may be left out. Gives nothing if there is such an order.
 */
export function linearize(makeModel: () => object, operations: ReadonlyArray<Operation>): Mismatch | undefined {
  let nearest: Mismatch | undefined
  const answered = (some: ReadonlyArray<Operation>): number => some.filter(({ result }) => result !== undefined).length
  // A model cannot be copied, so each branch but the first builds its state again.
  const replay = (order: ReadonlyArray<Operation>): object => {
    const model = makeModel()
    for (const { call } of order) answerOf(model, call)
    return model
  }
  const extend = (order: Operation[], left: ReadonlyArray<Operation>, state: object): boolean => {
    if (answered(left) === 0) return true
    const firstEnd = Math.min(...left.map(({ ended }) => ended))
    return left
      .filter(({ began }) => began < firstEnd)
      .some((operation, branch) => {
        const model = branch === 0 ? state : replay(order)
        const expected = answerOf(model, operation.call)
        if ((operation.result ?? expected) === expected) {
          return extend(
            [...order, operation],
            left.filter((other) => other !== operation),
            model,
          )
        }
        if (!nearest || answered(order) > answered(nearest.order)) nearest = { order, operation, expected }
        return false
      })
  }
  return extend([], operations, makeModel()) ? undefined : nearest
}
