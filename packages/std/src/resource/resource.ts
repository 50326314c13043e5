import type { Async } from '@polyfx/async'
import type { Concurrent, Fiber, ParOptions } from '@polyfx/concurrent'
import type { ConcurrentEffect, RunOptions } from '@polyfx/effect'
import type { Kind, ValuesOf } from '@polyfx/functor'
import type { Binder, Bound, Step } from '@polyfx/monad'
import type { Bracket, BracketBinder, MonadError, Outcome } from '@polyfx/monad-error'
import { background, linked } from './background'
import { cancellable, lift, make, of } from './constructors'
import { type AnyDisposable, type CloseCase, fromDisposable, open, type Opened } from './disposable'
import type { Allocated, Of, ReleaseCase, ResourceURI } from './kinds'
import { monad } from './monad'
import { parStruct, parTraverse, parTupled } from './parallel'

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
   * Acquires, and leaves it to you to run `release` or `releaseCase`, so run it where no cancel can follow, as
   * `bracket` runs its acquire. If it fails or is cancelled, nothing is left held.
   */
  readonly allocate: Kind<F, Allocated<F, A> & ReleaseCase<F>>
}

/**
 * Resources as a `MonadError`, whose failures are those of acquiring. Before a handler runs, the part that failed
 * has released what it had acquired. The common members give a `Resource`; for the others there is `fix`.
 */
export interface ResourceMonad<F> extends MonadError<ResourceURI<F>> {
  readonly of: <A>(a: A) => Resource<F, A>
  readonly map: <A, B>(fa: Of<F, A>, f: (a: A) => B) => Resource<F, B>
  readonly chain: <A, B>(fa: Of<F, A>, f: (a: A) => Of<F, B>) => Resource<F, B>
  readonly tupled: <T extends ReadonlyArray<Of<F, unknown>>>(...fas: T) => Resource<F, ValuesOf<T>>
  readonly struct: <T extends { readonly [K in keyof T]: Of<F, unknown> }>(fas: T) => Resource<F, ValuesOf<T>>
  readonly traverse: <A, B>(items: Iterable<A>, f: (a: A, index: number) => Of<F, B>) => Resource<F, B[]>
  readonly handleErrorWith: <A, B = A>(fa: Of<F, A>, f: (error: unknown) => Of<F, B>) => Resource<F, A | B>
  readonly fx: <A>(body: ($: Binder<ResourceURI<F>>) => Generator<Step<ResourceURI<F>>, A, unknown>) => Resource<F, A>
  /** Gives the result of any other member its methods back. It changes only the type. */
  readonly fix: <A>(fa: Of<F, A>) => Resource<F, A>
}

/** Makes Resources. Nothing is acquired until one is used. */
export const Resource: {
  /**
   * Pairs an acquire with its release, which is told how the use ended. Neither can be cancelled. If `acquire`
   * fails, `release` does not run.
   */
  readonly make: <F, A>(
    F: Bracket<F>,
    acquire: Kind<F, A>,
    release: (resource: A, outcome: Outcome<unknown>) => Kind<F, unknown>,
  ) => Resource<F, A>
  /**
   * Like `make`, but `acquire` can be cancelled, and then `release` does not run. It is for one step that gives
   * all or nothing, such as the wait for a permit.
   */
  readonly cancellable: <F, A>(
    F: Bracket<F>,
    acquire: Kind<F, A>,
    release: (resource: A, outcome: Outcome<unknown>) => Kind<F, unknown>,
  ) => Resource<F, A>
  /** A value with nothing to release. Never fails. */
  readonly of: <F, A>(F: Bracket<F>, a: A) => Resource<F, A>
  /** An effect as a step of acquiring, with nothing to release. It can fail and be cancelled as usual. */
  readonly lift: <F, A>(F: Bracket<F>, fa: Kind<F, A>) => Resource<F, A>
  /**
   * Runs `fa` as a fiber while the Resource is held. If it fails, the rest of the acquiring, and of the `use` or block, is
   * cancelled, and fails with its error. A step of `make` cannot be cancelled, so it still runs, and is released. The
   * release cancels the fiber and waits for its finalizers.
   */
  readonly linked: <F, A>(F: Concurrent<F>, fa: Kind<F, A>) => Resource<F, Fiber<F, A>>
  /**
   * Like `linked`, but a failure does not stop the use. It goes to whoever joins, or else is reported: after half a
   * second, or on virtual time when the run ends.
   */
  readonly background: <F, A>(F: Concurrent<F>, fa: Kind<F, A>) => Resource<F, Fiber<F, A>>
  /**
   * Like `make`, for a value with `Symbol.asyncDispose` or, failing that, `Symbol.dispose`. A value with neither is
   * a failure.
   */
  readonly fromDisposable: <F, A extends AnyDisposable>(F: Async<F>, acquire: Kind<F, A>) => Resource<F, A>
  /**
   * Acquires now, for `await using` or a later `close()`. Rejects, with nothing left held, if acquiring fails or
   * `signal` is aborted meanwhile. Once it has resolved, `signal` does nothing.
   */
  readonly open: <F, A>(
    F: ConcurrentEffect<F>,
    resource: Resource<F, A>,
    options?: RunOptions,
  ) => Promise<Opened<A> & CloseCase>
  /** Acquires the Resources at once, and gives a tuple. Fails, is cancelled and releases like `parTraverse`. */
  readonly parTupled: <F, T extends ReadonlyArray<Resource<F, unknown>>>(
    F: Concurrent<F>,
    ...resources: T
  ) => Resource<F, ValuesOf<T>>
  /** Acquires a record's Resources at once, and gives a record. Fails, is cancelled and releases like `parTraverse`. */
  readonly parStruct: <F, T extends { readonly [K in keyof T]: Resource<F, unknown> }>(
    F: Concurrent<F>,
    resources: T,
  ) => Resource<F, ValuesOf<T>>
  /**
   * Acquires a Resource for each item in a rolling pool. After a failure or a cancel, acquires that have begun
   * finish and all are released. Releases run one at a time, the last acquired first.
   */
  readonly parTraverse: <F, A, B>(
    F: Concurrent<F>,
    items: Iterable<A>,
    f: (a: A, index: number) => Resource<F, B>,
    options?: ParOptions,
  ) => Resource<F, B[]>
  /** The `MonadError` instance of the Resources of `F`, with `fx`, `traverse`, `struct` and the rest. */
  readonly monad: <F>(F: Bracket<F>) => ResourceMonad<F>
} = {
  make,
  cancellable,
  of,
  lift,
  linked,
  background,
  fromDisposable,
  open,
  parTupled,
  parStruct,
  parTraverse,
  // Every effect of that instance is a ResourceImpl, which is what the narrower types say.
  monad: monad as unknown as <F>(F: Bracket<F>) => ResourceMonad<F>,
}
