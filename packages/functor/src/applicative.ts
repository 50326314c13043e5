import type { Applicative as FpApplicative } from 'fp-ts/Applicative'
import type { Functor } from './functor'
import type { Kind, ValuesOf } from './kind'

/**
 * Effects that can be combined, always left to right.
 *
 * - Identity: `ap(of(a => a), fa) ≡ fa`
 * - Homomorphism: `ap(of(f), of(a)) ≡ of(f(a))`
 * - Interchange: `ap(ff, of(a)) ≡ ap(of(f => f(a)), ff)`
 * - Composition: `ap(ap(map(fg, g => f => a => g(f(a))), ff), fa) ≡ ap(fg, ap(ff, fa))`
 */
export interface Applicative<F> extends Functor<F>, FpApplicative<F> {
  readonly map: Functor<F>['map']
  /** Succeeds with `a`, untouched even if it is a Promise. Never fails or waits. */
  readonly of: <A>(a: A) => Kind<F, A>
  /** Runs `fab`, then `fa`, and applies one result to the other. A failure or a cancel in `fab` skips `fa`. */
  readonly ap: <A, B>(fab: Kind<F, (a: A) => B>, fa: Kind<F, A>) => Kind<F, B>
  /** Succeeds with `undefined`. Never fails or waits. */
  readonly unit: Kind<F, void>
  /** Runs the effects in order, and gives a tuple. A failure or a cancel skips the rest. */
  readonly tupled: <T extends ReadonlyArray<Kind<F, unknown>>>(...fas: T) => Kind<F, ValuesOf<T>>
  /** Runs a record's effects in key order, and gives a record. A failure or a cancel skips the rest. */
  readonly struct: <T extends { readonly [K in keyof T]: Kind<F, unknown> }>(fas: T) => Kind<F, ValuesOf<T>>
  /**
   * Runs `f` on each item in order. A failure or a cancel skips the rest. A collection is copied at the call. From
   * `Monad` up, a generator is asked for an item only when its turn comes, and what it gave is kept for the next run.
   * An iterator helper, as in `map.values().filter(f)`, is copied for up to a million items or 100 ms, and the rest is
   * read like a generator.
   */
  readonly traverse: <A, B>(items: Iterable<A>, f: (a: A, index: number) => Kind<F, B>) => Kind<F, B[]>
  /** Runs `fa` only if `condition` holds. Its failure and cancellation pass through. */
  readonly when: (condition: boolean, fa: Kind<F, unknown>) => Kind<F, void>
}
