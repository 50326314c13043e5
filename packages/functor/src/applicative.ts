import type { Applicative as FpApplicative } from 'fp-ts/Applicative'
import type { Functor } from './functor'
import type { Kind, ValuesOf } from './kind'

/**
 * The typeclass of effects that can be run one after another, with their results put together.
 *
 * It adds `of`, `tupled`, `struct`, `traverse` and `when` to {@link Functor}. Ask for it when no effect depends on the
 * result of another. They always run from left to right, and never overlap. fp-ts's functions for an Applicative, such
 * as `traverse` and `sequenceS`, accept an instance as it is.
 *
 * Its main laws: `ap(of(f), fa) ≡ map(fa, f)`, and `ap(of(f), of(a)) ≡ of(f(a))`. It makes no difference how several
 * `ap`s are grouped.
 */
export interface Applicative<F> extends Functor<F>, FpApplicative<F> {
  readonly map: Functor<F>['map']
  /** An effect that gives `a`, untouched even if it is a Promise. It never fails or waits. */
  readonly of: <A>(a: A) => Kind<F, A>
  /**
   * Runs `fab` and then `fa`, and calls the function that the first gives with the value that the second gives.
   *
   * A failure or a cancel in `fab` skips `fa`.
   */
  readonly ap: <A, B>(fab: Kind<F, (a: A) => B>, fa: Kind<F, A>) => Kind<F, B>
  /** An effect that does nothing, and gives `undefined`. It never fails or waits. */
  readonly unit: Kind<F, void>
  /** Runs the effects in order, and gives a tuple. A failure or a cancel skips the rest. */
  readonly tupled: <T extends ReadonlyArray<Kind<F, unknown>>>(...fas: T) => Kind<F, ValuesOf<T>>
  /** Runs a record's effects in key order, and gives a record. A failure or a cancel skips the rest. */
  readonly struct: <T extends { readonly [K in keyof T]: Kind<F, unknown> }>(fas: T) => Kind<F, ValuesOf<T>>
  /**
   * Runs the effect that `f` returns for each item, one at a time, and gives an array of the results.
   *
   * A failure or a cancel skips the rest. When the items are read depends on what they are:
   *
   * - A collection is copied when you call `traverse`. So is its own iterator, such as `map.values()`.
   * - A generator, or an iterator of your own, is asked for an item only when that item's turn comes. What it gave is
   *   kept, so a second run sees every item again. It is not closed after a failure or a cancel, so its `finally` does
   *   not run. An instance that is no `Monad` reads it to its end at the call.
   * - An iterator helper, such as `map.values().filter(f)`, is copied at the call for up to a million items or 100 ms,
   *   and the rest is read like a generator. If it throws, the traversal fails when it reaches that item.
   *
   * To copy any of them whole, pass `[...items]`. For more items than fit in memory, use a `Stream`.
   *
   * @example
   * ```ts
   * import { IO } from 'polyfx/io'
   *
   * const migrate = (name: string, index: number) => IO.effect(async () => `${index + 1}: ${name}`)
   *
   * console.log(await IO.runPromise(IO.traverse(['users', 'orders'], migrate))) // => [ '1: users', '2: orders' ]
   * ```
   */
  readonly traverse: <A, B>(items: Iterable<A>, f: (a: A, index: number) => Kind<F, B>) => Kind<F, B[]>
  /** Runs `fa` only if `condition` holds. Its failure and cancellation pass through. */
  readonly when: (condition: boolean, fa: Kind<F, unknown>) => Kind<F, void>
}
