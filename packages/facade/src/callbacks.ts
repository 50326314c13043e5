import type { Async } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import { describe, isThenable, quote, uriOf } from '@polyfx/kernel'
import { cooperative } from '@polyfx/std'

/** A `Call`, as a facade writes it. Its callback has yet to be checked. */
export type AnyCall<F> = (callback: unknown, ...args: unknown[]) => Kind<F, unknown>

/** The name of `value`, if it is work of some kind that has not begun. */
function lazyKind(value: unknown): string | undefined {
  if (uriOf(value) !== undefined) return describe(value)
  if ('~effect/Effect' in Object(value)) return 'an Effect'
  if (typeof (value as { subscribe?: unknown } | null | undefined)?.subscribe === 'function') return 'an Observable'
  return typeof value === 'function' ? 'a function' : undefined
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
export function wrongResult({ where, name, advice }: Wanted, callback: unknown, result: unknown): TypeError {
  const lazy = lazyKind(result)
  // To wrap that as a plain value would hand the library the work in place of its result.
  const found = lazy ? `${lazy}. Convert it, or use the library's entry for it.` : `${describe(result)}. ${advice}`
  return new TypeError(`${where}: a callback must return ${name}, but returned ${found}${quote(callback)}`)
}

/** Calls `callback`. Throws a `TypeError` if that is no function. */
export function invoke({ where, name }: Wanted, callback: unknown, args: unknown[]): unknown {
  if (typeof callback === 'function') return callback(...args)
  throw new TypeError(
    `${where}: expected a callback that returns ${name}, but got ${lazyKind(callback) ?? describe(callback)}`,
  )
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
