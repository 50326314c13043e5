import type { Kind } from '@polyfx/functor'
import type { Bound } from '@polyfx/monad'
import type { BracketBinder } from '@polyfx/monad-error'

/** The URI of the Resources of the effect `F`. */
export type ResourceURI<F> = string & { readonly _resourceOf: F }

/**
 * A recipe for acquiring an `A` and releasing it again. Each use acquires anew. What was acquired is released
 * exactly once, last first, however the use ends, and by the rules of `bracket`.
 */
export interface Resource<F, A> extends Kind<ResourceURI<F>, A> {
  /**
   * Acquires, runs `f` and releases. If a release fails after a success, that is the result; after a failure or a
   * cancel, its error is reported. Either way the other releases still run.
   */
  use<B>(f: (a: A) => Kind<F, B>): Kind<F, B>
  /** Changes the value. A throw in `f` is a failure, and releases what was acquired. */
  map<B>(f: (a: A) => B): Resource<F, B>
  /** Acquires a second Resource, which is released first. If it fails or a cancel comes, this one is released. */
  chain<B>(f: (a: A) => Resource<F, B>): Resource<F, B>
  /**
   * In `fx`, `yield* resource.hold($)` acquires, and releases when the block ends, however it ends. A failure to
   * acquire is thrown at the `yield*`, with nothing left held.
   */
  hold($: BracketBinder<F>): Bound<F, A>
  /**
   * Acquires, and leaves it to you to run `release`, so run it where no cancel can follow, as `bracket` runs its
   * acquire. If it fails or is cancelled, nothing is left held.
   */
  readonly allocate: Kind<F, Allocated<F, A>>
}

/** What `allocate` gives. */
export interface Allocated<F, A> {
  readonly value: A
  /** Releases, uncancellably, and fails if a release does. Only its first run does anything. */
  readonly release: Kind<F, void>
}
