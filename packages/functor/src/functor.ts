import type { Functor as FpFunctor } from 'fp-ts/Functor'
import type { Kind } from './kind'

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
