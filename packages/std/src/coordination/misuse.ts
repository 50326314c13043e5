import { describe, guards, type Kind } from '@polyfx/functor'
import type { Monad } from '@polyfx/monad'

/** As in `guards(F)`, which is built only for bad input: handles are made by the million. */
export const badFunction = <F>(F: Monad<F>, where: string, value: unknown): Kind<F, never> | undefined =>
  typeof value === 'function' ? undefined : guards(F).badFunction(where, value)

/** The error for a `value` that is not a whole number from `least` up, if it is not. */
export function countError(where: string, what: string, value: unknown, least: number): Error | undefined {
  if (Number.isSafeInteger(value) && (value as number) >= least) return undefined
  const message = `${where}: ${what} must be a whole number from ${least} up, but is ${describe(value)}`
  return typeof value === 'number' ? new RangeError(message) : new TypeError(message)
}
