import type { Async, Callback } from '@polyfx/async'
import type { Concurrent } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import type { Outcome } from '@polyfx/monad-error'
import type { MakeFiber } from '@polyfx/runtime'
import type { Either } from 'fp-ts/Either'

/**
 * Effects that can be run, at the edge of a program. A run starts within the call.
 *
 * - `effect(() => runPromise(fa)) ≡ fa`, unless cancelled
 * - `runAsync(fa, cb)` runs nothing until it is run itself, and does not wait for `fa`.
 */
export interface Effect<F> extends Async<F> {
  /** The primitive behind every run. It is for builders, and programs have no use for it. */
  readonly unsafeFiber: MakeFiber<F>
  /**
   * An effect that starts `fa` as a run of its own, and does not wait for it or cancel it. `callback` gets the
   * success or failure once. An effect that it returns is run, and a failure there is reported.
   */
  readonly runAsync: <A>(fa: Kind<F, A>, callback: (result: Either<unknown, A>) => unknown) => Kind<F, void>
  /** Runs `fa` now, with no way to cancel it. `callback` gets the success or failure once; its throw is reported. */
  readonly unsafeRunAsync: <A>(fa: Kind<F, A>, callback: Callback<A>) => void
  /** Runs `fa` now. A failure is a rejection. Being a Promise, it flattens a result that is a thenable. */
  readonly runPromise: <A>(fa: Kind<F, A>) => Promise<Awaited<A>>
}

/** How a run can be cancelled from outside. */
export interface RunOptions {
  /** Cancels the run when it is aborted. If it already is, nothing runs. */
  readonly signal?: AbortSignal | undefined
}

/** What the callback of a cancellable run hears. */
export interface CancellableRunOptions {
  /** After a cancel and its finalizers: `'silent'`, the default, calls nothing; `'fail'` gives a `CancelledError`. */
  readonly onCancel?: 'silent' | 'fail' | undefined
}

/**
 * Effects whose runs can be cancelled. A disposer and an aborted signal both do what `Fiber.cancel` does, so a
 * program that finishes anyway still gives its result.
 */
export interface ConcurrentEffect<F> extends Concurrent<F>, Effect<F> {
  readonly wait: Concurrent<F>['wait']
  /** Like `runAsync`, and gives an effect that cancels the run and waits for its finalizers. */
  readonly runAsyncCancellable: <A>(
    fa: Kind<F, A>,
    callback: (result: Either<unknown, A>) => unknown,
    options?: CancellableRunOptions,
  ) => Kind<F, Kind<F, void>>
  /** Like `unsafeRunAsync`, and returns a disposer, which starts the cancel and returns at once. */
  readonly unsafeRunAsyncCancellable: <A>(
    fa: Kind<F, A>,
    callback: Callback<A>,
    options?: CancellableRunOptions,
  ) => () => void
  /** Runs `fa` now. A failure is a rejection. A cancel rejects with the signal's reason, after the finalizers. */
  readonly runPromise: <A>(fa: Kind<F, A>, options?: RunOptions) => Promise<Awaited<A>>
  /** Runs `fa` now, and resolves to its outcome after the finalizers. Failure and cancellation do not reject. */
  readonly runOutcome: <A>(fa: Kind<F, A>, options?: RunOptions) => Promise<Outcome<A>>
}
