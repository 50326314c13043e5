import type { Async } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import { describe, expected, isThenable, quote, uriOf } from '@polyfx/kernel'
import { cooperative } from '@polyfx/std'

/** A `Call`, as a facade writes it. Its callback has yet to be checked. */
export type AnyCall<F> = (callback: unknown, ...args: unknown[]) => Kind<F, unknown>

/** `describe`, which also knows what the other kinds of caller give. */
function describeResult(result: unknown): string {
  if (uriOf(result) !== undefined) return describe(result)
  if ('~effect/Effect' in Object(result)) return 'an Effect'
  if (typeof (result as { subscribe?: unknown } | null | undefined)?.subscribe === 'function') return 'an Observable'
  return describe(result)
}

/** What one kind of caller's callbacks must give, and how to get that. */
export interface Wanted {
  /** The facade, for messages. */
  readonly where: string
  /** The type, such as "an Observable". */
  readonly name: string
  readonly advice: string
}

/** The error for a `callback` that has given `result`. */
export const wrongResult = ({ where, name, advice }: Wanted, callback: unknown, result: unknown): TypeError =>
  new TypeError(
    `${where}: a callback must return ${name}, but returned ${describeResult(result)}. ${advice}${quote(callback)}`,
  )

/** Calls `callback`. Throws a `TypeError` if that is no function. */
export function invoke({ where, name }: Wanted, callback: unknown, args: unknown[]): unknown {
  if (typeof callback !== 'function') throw expected(where, `a callback that returns ${name}`, callback)
  return callback(...args)
}

/** A `Call` for callbacks that give work which has not begun. `run` gives the effect of it, if it is of the right type. */
export const lazyCall =
  <F>(
    F: Async<F>,
    wanted: Wanted,
    run: (result: unknown, callback: unknown) => Kind<F, unknown> | undefined,
  ): AnyCall<F> =>
  (callback, ...args) =>
    F.defer(() => {
      const result = invoke(wanted, callback, args)
      const effect = run(result, callback)
      if (effect) return effect
      const error = wrongResult(wanted, callback, result)
      if (!isThenable(result)) throw error
      // An async function is running by now. Nothing may be released under it, and its rejection must not be lost.
      const settled = Promise.resolve(result).then(
        () => Promise.reject(error),
        (cause: unknown) => Promise.reject(Object.assign(error, { cause })),
      )
      return F.uncancellable(() => cooperative(F, () => settled))
    })
