import type { Async, Callback } from '@polyfx/async'
import type { Concurrent } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import type { Outcome } from '@polyfx/monad-error'
import type { MakeFiber } from '@polyfx/runtime'
import type { Either } from 'fp-ts/Either'

/**
 * The typeclass of effects that can be run, with no way to cancel the run.
 *
 * It adds `runPromise` and the ways to run with a callback to {@link Async}. Ask for it only at the edge of a program,
 * where plain code needs the result. Every interpreter is also a {@link ConcurrentEffect}, whose runs can be cancelled.
 *
 * - A run starts within the call, and goes on there until its first wait. So a listener can start a run for each event,
 *   and they reach a queue in order. One that computes for long takes turns with other work, but that listener's next
 *   run passes it only after about 65,000 steps or a tenth of a second.
 * - A run begins with its caller's `AsyncLocalStorage` stores, and with every `Local` at its default. Each fiber then
 *   keeps its own, whoever wakes it.
 * - If `fa` is no effect, the run fails with a `TypeError`.
 *
 * Its main law: `effect(() => runPromise(fa)) ≡ fa`, unless cancelled.
 */
export interface Effect<F> extends Async<F> {
  /** Makes the fiber of a run. It is a primitive of `makeEffect`, and programs have no use for it. */
  readonly unsafeFiber: MakeFiber<F>
  /**
   * An effect that starts `fa` as a run of its own, and neither waits for it nor cancels it.
   *
   * `callback` is called once, with a `Right` of the result or a `Left` of the error. If it returns an effect, that is
   * run. A failure of that effect, or a throw in `callback`, goes to `reportError`.
   */
  readonly runAsync: <A>(fa: Kind<F, A>, callback: (result: Either<unknown, A>) => unknown) => Kind<F, void>
  /**
   * Runs `fa` now, with no way to cancel it, and hands the result to `callback`.
   *
   * `callback` is called once, with a `Right` of the result or a `Left` of the error, and perhaps before this returns.
   * A throw in it goes to `reportError`. This throws a `TypeError` if `callback` is no function.
   */
  readonly unsafeRunAsync: <A>(fa: Kind<F, A>, callback: Callback<A>) => void
  /**
   * Runs `fa` now, and returns a Promise of its result, which rejects if it fails.
   *
   * If the result is itself a Promise, that is waited for too.
   */
  readonly runPromise: <A>(fa: Kind<F, A>) => Promise<Awaited<A>>
}

/** How a run can be cancelled from outside. */
export interface RunOptions {
  /** Cancels the run when it is aborted. If it already is, nothing runs. */
  readonly signal?: AbortSignal | undefined
}

/** The options of `runAsyncCancellable` and `unsafeRunAsyncCancellable`. */
export interface CancellableRunOptions {
  /**
   * Whether the callback hears of a cancel.
   *
   * With `'silent'`, the default, it is not called. With `'fail'` it gets a `Left` of a `CancelledError`, once the
   * finalizers have run.
   */
  readonly onCancel?: 'silent' | 'fail' | undefined
}

/**
 * The typeclass of a whole interpreter, such as `IO`: effects that can overlap, be run, and be cancelled from outside.
 *
 * It has all of {@link Concurrent} and {@link Effect}, and adds `runOutcome` and the ways to cancel a run. Ask for it
 * only at the edge of a program, as a facade or a bridge does.
 *
 * Its main law: a cancel from outside does what `fiber.cancel` does. So the finalizers run before the caller hears of
 * it, and a program that finishes anyway still gives its result.
 */
export interface ConcurrentEffect<F> extends Concurrent<F>, Effect<F> {
  readonly wait: Concurrent<F>['wait']
  /**
   * Like `runAsync`, and gives an effect that cancels the run and waits for its finalizers.
   *
   * After a cancel, `callback` is not called, unless the program finishes anyway or `options` ask for it.
   */
  readonly runAsyncCancellable: <A>(
    fa: Kind<F, A>,
    callback: (result: Either<unknown, A>) => unknown,
    options?: CancellableRunOptions,
  ) => Kind<F, Kind<F, void>>
  /**
   * Like `unsafeRunAsync`, and returns a function that cancels the run.
   *
   * That function does not wait for the finalizers. It suits a view's mount hook, such as React's `useEffect`, which
   * wants a clean-up function. After a cancel, `callback` is not called, unless the program finishes anyway or
   * `options` ask for it. This throws a `TypeError` on a bad `callback` or `onCancel`.
   */
  readonly unsafeRunAsyncCancellable: <A>(
    fa: Kind<F, A>,
    callback: Callback<A>,
    options?: CancellableRunOptions,
  ) => () => void
  /**
   * Runs `fa` now, and returns a Promise of its result, which rejects if it fails.
   *
   * - An abort of `signal` cancels the run. After the finalizers, the Promise rejects with the signal's reason. A
   *   program that finishes anyway gives its result.
   * - If the result is itself a Promise, that is waited for too.
   * - It never throws. A bad argument, such as a signal in place of `{ signal }`, rejects with a `TypeError`.
   *
   * @example
   * ```ts
   * import { IO } from 'polyfx/io'
   *
   * const closed = IO.later(() => console.log('file closed'))
   * const download = IO.guarantee(IO.sleep(60_000), closed)
   *
   * const controller = new AbortController()
   * const running = IO.runPromise(download, { signal: controller.signal })
   * controller.abort('the user left')
   *
   * await running.catch((reason) => console.log(reason))
   * // => file closed
   * // => the user left
   * ```
   */
  readonly runPromise: <A>(fa: Kind<F, A>, options?: RunOptions) => Promise<Awaited<A>>
  /**
   * Runs `fa` now, and returns a Promise of how it ended, after its finalizers.
   *
   * An abort of `signal` cancels the run. Neither a failure nor a cancel rejects: only bad `options` do, with a
   * `TypeError`.
   */
  readonly runOutcome: <A>(fa: Kind<F, A>, options?: RunOptions) => Promise<Outcome<A>>
}
