import type { Kind } from '@polyfx/functor'
import type { Either } from 'fp-ts/Either'
import type { Executor } from './executor'
import type { MonadDefer } from './monad-defer'
import type { Register } from './wait'

/**
 * Takes the result of outside work: a `Right` of its value, or a `Left` of its error.
 *
 * Of the callbacks that `async` and its kin hand out, only the first call counts. Anything but an Either fails the wait
 * with a `TypeError`.
 */
export type Callback<A> = (result: Either<unknown, A>) => void

/** What `effect` hands to its function. */
export interface EffectContext {
  /** Aborted when the effect is cancelled. It is a getter, so read it by name: `{ ...context }` misses it. */
  readonly signal: AbortSignal
}

/**
 * The typeclass of effects that can wait for Promises, callbacks and timers.
 *
 * It adds `effect`, `cancellable`, `sleep`, the clocks and `random` to {@link MonadDefer}. Ask for it when you wait or
 * tell the time, and do one thing at a time. Times are milliseconds. Once a cancel has been requested no wait starts,
 * but one whose callback has been called keeps its result.
 *
 * Its main laws: `async(cb => cb(right(a))) ≡ of(a)`, `async(cb => cb(left(e))) ≡ throwError(e)`, and
 * `followedBy(sleep(a), sleep(b)) ≡ sleep(a + b)`.
 */
export interface Async<F> extends MonadDefer<F> {
  /**
   * Waits until `register` resumes the waiter that it is given; every other wait is built on this.
   *
   * `register` may return a `Canceller`, which decides what a cancel does. That may answer with a result after all, now
   * or later, as that of `timeout` does when its effect finishes anyway. You need this only to build a structure such
   * as a queue. Otherwise use {@link Async.cancellable}.
   */
  readonly wait: <A>(register: Register<A>) => Kind<F, A>
  /**
   * Waits for a callback, as `new Promise` does, where there is no way to stop the work.
   *
   * A cancel stops the waiting, and the work runs on. To stop it, use {@link Async.cancellable}. To wait for it, wrap
   * this in `uncancellable`.
   *
   * A throw in `register` is a failure, unless the callback was called first. Then that result stands, and the error
   * goes to `reportError`.
   */
  readonly async: <A>(register: (callback: Callback<A>) => void) => Kind<F, A>
  /**
   * Like `async`, for when it takes an effect to hand the callback over.
   *
   * It runs the effect that `register` returns, drops its result, and then waits for the callback. If that effect
   * fails, so does this, unless the callback was called first: then that result stands, and the error goes to
   * `reportError`.
   *
   * A cancel stops the registering or the waiting, and does not take the callback back. If the callback has been called
   * when a cancel stops the registering, its value is dropped, and its error goes to `reportError`.
   * {@link Async.cancellableF} keeps both, and can stop the work.
   *
   * @example
   * ```ts
   * import * as E from 'fp-ts/lib/Either.js'
   * import type { Callback } from 'polyfx'
   * import { IO, type URI } from 'polyfx/io'
   * import { Queue } from 'polyfx/std'
   *
   * const requests = await IO.runPromise(Queue.unbounded<URI, { n: number; reply: Callback<number> }>(IO))
   *
   * // To offer is an effect, so `async` could not do it.
   * const square = (n: number) => IO.asyncF<number>((reply) => requests.offer({ n, reply }))
   *
   * const worker = IO.forever(IO.map(requests.take, ({ n, reply }) => reply(E.right(n * n))))
   *
   * console.log(await IO.runPromise(IO.race(square(7), worker))) // => 49
   * ```
   */
  readonly asyncF: <A>(register: (callback: Callback<A>) => Kind<F, unknown>) => Kind<F, A>
  /**
   * Waits for a callback, as `new Promise` does, with a way to stop the work.
   *
   * `register` starts the work, and returns the effect that stops it. That effect runs on a cancel, and only then, and
   * the cancel waits for it. A throw in `register` is treated as in {@link Async.async}.
   *
   * @example
   * ```ts
   * import { EventEmitter } from 'node:events'
   * import * as E from 'fp-ts/lib/Either.js'
   * import { IO } from 'polyfx/io'
   *
   * const emitter = new EventEmitter()
   *
   * const nextMessage = IO.cancellable<string>((callback) => {
   *   const listener = (message: string) => callback(E.right(message))
   *   emitter.once('message', listener)
   *   return IO.later(() => emitter.off('message', listener))
   * })
   *
   * console.log(await IO.runPromise(IO.timeoutTo(nextMessage, 10, IO.of('silence')))) // => silence
   * console.log(emitter.listenerCount('message')) // => 0
   * ```
   */
  readonly cancellable: <A>(register: (callback: Callback<A>) => Kind<F, unknown>) => Kind<F, A>
  /**
   * Like `cancellable`, for when it takes an effect to start the work.
   *
   * `register` returns that effect, whose result is the effect that stops the work. It can fail, but cannot be
   * cancelled: a cancel waits for it, and if the callback has been called by then, that result is kept.
   */
  readonly cancellableF: <A>(register: (callback: Callback<A>) => Kind<F, Kind<F, unknown>>) => Kind<F, A>
  /**
   * Makes an effect of an async function, which is called anew on each run.
   *
   * A rejection or a throw is a failure. A cancel aborts the `signal` that `start` is given, and does not wait for the
   * Promise. If that rejects later, the error is dropped, and is not an unhandled rejection.
   *
   * So work that is slow to stop runs on while its lock or its connection is released. To wait for it, use
   * `cooperative`, from `polyfx/std`.
   *
   * @example
   * ```ts
   * import { setTimeout } from 'node:timers/promises'
   * import { IO } from 'polyfx/io'
   *
   * // The signal stops this timer, as it would a `fetch`.
   * const answerAfter = (ms: number) => IO.effect(({ signal }) => setTimeout(ms, `after ${ms} ms`, { signal }))
   *
   * console.log(await IO.runPromise(IO.race(answerAfter(60_000), answerAfter(10)))) // => after 10 ms
   * ```
   */
  readonly effect: <A>(start: (context: EffectContext) => PromiseLike<A>) => Kind<F, A>
  /**
   * An effect that waits until it is cancelled.
   *
   * It holds no timer, so a Node process that waits for nothing else exits. `runMain`, from `polyfx/node`, keeps it
   * alive.
   */
  readonly never: Kind<F, never>
  /** Lets the other fibers that are ready run first. It can be cancelled, and never fails. */
  readonly cede: Kind<F, void>
  /**
   * Runs `fa`, and lets `executor` decide when the rest of the program goes on.
   *
   * The executor is `microtask`, `macrotask`, `animationFrame` or an RxJS scheduler. A failure waits for it as a value
   * does. A cancel meanwhile drops either. It is a single pause: the work stays on the same thread.
   */
  readonly continueOn: <A>(fa: Kind<F, A>, executor: Executor) => Kind<F, A>
  /**
   * Waits for `ms` milliseconds.
   *
   * A cancel clears the timer. It is as exact as `setTimeout`, which may be a millisecond early. The time can be of any
   * length: `Infinity` is for ever, a negative time is 0, and `NaN` fails with a `RangeError`.
   */
  readonly sleep: (ms: number) => Kind<F, void>
  /** The wall clock, in milliseconds since 1970. Never fails or waits. */
  readonly now: Kind<F, number>
  /** A clock for measuring durations, in milliseconds, which never goes back. Never fails or waits. */
  readonly monotonic: Kind<F, number>
  /** A number from 0 up to, but not including, 1. Not for secrets. Never fails or waits. */
  readonly random: Kind<F, number>
}
