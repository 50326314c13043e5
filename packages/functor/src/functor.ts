import type { Functor as FpFunctor } from 'fp-ts/Functor'
import { derive, requirePrimitives } from './derive'
import type { Kind, Primitives } from './kind'
import { guards, resembles } from './misuse'

/**
 * An effect whose result can be changed.
 *
 * - Identity: `map(fa, a => a) ≡ fa`
 * - Composition: `map(map(fa, f), g) ≡ map(fa, a => g(f(a)))`
 */
export interface Functor<F> extends FpFunctor<F> {
  /** Whether `value` is an effect of this instance. Operations use it to name misuse. Never throws. */
  readonly isEffect: (value: unknown) => value is Kind<F, unknown>
  /** Applies `f` to the result. A failure skips `f`. A result that has arrived passes even if a cancel is pending. */
  readonly map: <A, B>(fa: Kind<F, A>, f: (a: A) => B) => Kind<F, B>
  /** Replaces the result with `b`. Failure and cancellation pass as in `map`. */
  readonly as: <B>(fa: Kind<F, unknown>, b: B) => Kind<F, B>
  /** Drops the result. Failure and cancellation pass as in `map`. */
  readonly asUnit: (fa: Kind<F, unknown>) => Kind<F, void>
}

/** Builds a `Functor` from `map`. Throws a `TypeError` if a primitive is missing. */
export function makeFunctor<F>(given: Primitives<Functor<F>, 'URI' | 'map'>): Functor<F> {
  requirePrimitives('makeFunctor', given, 'map')
  const { URI, map, isEffect = resembles<F>(undefined) } = given
  const { badEffect } = guards({ ...given, isEffect })
  const nothing = (): void => undefined
  return derive({ URI, map, isEffect }, given, (): Pick<Functor<F>, 'as' | 'asUnit'> => ({
    as: (fa, b) => badEffect('as', fa) ?? map(fa, () => b),
    asUnit: (fa) => badEffect('asUnit', fa) ?? map(fa, nothing),
  }))
}
