/*
 * Each `bad…` gives `undefined` for good input, and otherwise a plan that fails, so an operator reads
 * `badCount(…) ?? theRealThing`. The error is made at once, which puts the caller's line in its stack.
 */
import type { Concurrent } from '@polyfx/concurrent'
import { diagnose, guardsOf, type Kind } from '@polyfx/functor'
import {
  expected as wrongKind,
  isCompatible,
  limit,
  optionsError,
  quote,
  type Rules,
  twoCopies,
  uriOf,
} from '@polyfx/kernel'
import { BaseStream } from './base-stream'
import type { Plan } from './machine'
import { failing } from './plans'

type Bad<F> = Plan<F> | undefined

/** The error for an argument of the wrong kind. */
export const expected = (where: string, wanted: string, value: unknown, advice = ''): TypeError =>
  wrongKind(`Stream.${where}`, wanted, value, advice)

/** Whether `value` is a stream, from whichever copy of polyfx. */
export const isAnyStream = (value: unknown): boolean => String(uriOf(value)).startsWith('polyfx/Stream<')

/** Whether `value` is a stream of `F`, from this copy of polyfx or a compatible one. */
export const isStream = <F>(F: Concurrent<F>, value: unknown): value is BaseStream<F> =>
  (value instanceof BaseStream || (isAnyStream(value) && isCompatible(value))) &&
  (value as BaseStream<F>).F.URI === F.URI

/** The plan of `value`, or one that fails if that is no stream of `F`. `callback` is what returned it, if any. */
export function planOf<F>(F: Concurrent<F>, where: string, value: unknown, callback?: unknown): Plan<F> {
  if (isStream(F, value)) return value.plan
  const iterable = Symbol.iterator in Object(value) || Symbol.asyncIterator in Object(value)
  const wrap = F.isEffect(value) ? '. Wrap it with Stream.lift.' : iterable ? '. Wrap it with Stream.from.' : ''
  const remedy = isAnyStream(value) && !isCompatible(value) ? `. ${twoCopies(value)}` : wrap
  return failing(expected(where, `a Stream of ${String(F.URI)}`, value, remedy + (callback ? quote(callback) : '')))
}

/** Passes on what `callback` returned, or throws a `TypeError` if that is not an effect. */
export const returned = <F, A>(F: Concurrent<F>, where: string, callback: unknown, result: Kind<F, A>): Kind<F, A> =>
  F.isEffect(result) ? result : guardsOf(F).returned(`Stream.${where}`, callback, result)

/** Wants a function. */
export const badFunction = <F>(where: string, f: unknown): Bad<F> =>
  typeof f === 'function' ? undefined : failing(expected(where, 'a function', f))

/** Wants an effect of `F`. */
export function badEffect<F>(F: Concurrent<F>, where: string, fa: unknown): Bad<F> {
  if (F.isEffect(fa)) return undefined
  return failing(
    new TypeError(`Stream.${where}: expected an effect of ${String(F.URI)}, but got ${diagnose(fa, F.URI, F.unit)}`),
  )
}

/** Wants a whole number from `min` up, or `Infinity`. */
export const badCount = <F>(where: string, what: string, n: unknown, min: number): Bad<F> =>
  refused(limit(min)(`Stream.${where}`, what, n))

/** Wants a number of milliseconds. */
export function badDuration<F>(where: string, ms: unknown): Bad<F> {
  if (typeof ms !== 'number') return failing(expected(where, 'a number of milliseconds', ms))
  return ms === ms ? undefined : failing(new RangeError(`Stream.${where}: the duration is NaN`))
}

/** Wants options that pass `rules`. */
export const badOptions = <F>(where: string, options: unknown, rules: Rules): Bad<F> =>
  refused(optionsError(`Stream.${where}`, options, rules))

const refused = <F>(error: Error | undefined): Bad<F> => error && failing(error)
