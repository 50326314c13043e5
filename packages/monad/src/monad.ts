import type { Applicative, Kind } from '@polyfx/functor'
import type { Either } from 'fp-ts/Either'
import type { Monad as FpMonad } from 'fp-ts/Monad'
import type { Binder, EitherBinder, Fx, FxEither } from './binder'

/**
 * Effects in which a later step depends on an earlier result.
 *
 * - Left identity: `chain(of(a), f) ≡ f(a)`
 * - Right identity: `chain(fa, of) ≡ fa`
 * - Associativity: `chain(chain(fa, f), g) ≡ chain(fa, a => chain(f(a), g))`
 * - `map`, `ap`, `tailRecM` and `fx` mean what they would if written with `chain`.
 */
export interface Monad<F> extends Applicative<F>, FpMonad<F> {
  readonly map: Applicative<F>['map']
  readonly of: Applicative<F>['of']
  readonly ap: Applicative<F>['ap']
  /** Runs `fa`, then the effect that `f` makes of its result. A failure skips `f`, and so does a pending cancel. */
  readonly chain: <A, B>(fa: Kind<F, A>, f: (a: A) => Kind<F, B>) => Kind<F, B>
  /** Another name for `chain`. */
  readonly flatMap: Monad<F>['chain']
  /** Runs `ffa`, then the effect that it gives. Fails and is cancelled like `chain`. */
  readonly flatten: <A>(ffa: Kind<F, Kind<F, A>>) => Kind<F, A>
  /** Like `chain`, but keeps the result of `fa`. A failure of either effect is the result. */
  readonly tap: <A>(fa: Kind<F, A>, f: (a: A) => Kind<F, unknown>) => Kind<F, A>
  /** Runs `fa`, then `fb`. A failure or a cancel in `fa` skips `fb`. */
  readonly followedBy: <B>(fa: Kind<F, unknown>, fb: Kind<F, B>) => Kind<F, B>
  /** Repeats `f` on each `Left` until it gives a `Right`, without growing the stack. A failure or a cancel ends it. */
  readonly tailRecM: <A, B>(a: A, f: (a: A) => Kind<F, Either<A, B>>) => Kind<F, B>
  /** Repeats `fa` until it fails or is cancelled. */
  readonly forever: (fa: Kind<F, unknown>) => Kind<F, never>
  /**
   * Runs a generator, in which `yield* $(fa)` binds an effect. Its `catch` and `finally` see failures.
   * A cancel closes the generator: plain code in `finally` runs, but no effect does.
   */
  readonly fx: Fx<F, Binder<F>>
  /**
   * Like `fx`, with `$.either` and `$.right` for typed errors. The first `Left` closes the generator, as a cancel
   * would, and is the result. Failures stay failures.
   */
  readonly fxEither: FxEither<F, EitherBinder<F>>
}
