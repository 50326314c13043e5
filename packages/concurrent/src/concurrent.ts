import type { Async, Register } from '@polyfx/async'
import type { Kind, ValueOf, ValuesOf } from '@polyfx/functor'
import type { Outcome } from '@polyfx/monad-error'
import type { Either } from 'fp-ts/Either'
import type { Supervisor } from './supervisor'

/**
 * A handle on an effect that is running in the background, as `fork` gives it.
 *
 * If you are cancelled while you wait in `join` or `outcome`, the fiber runs on.
 */
export interface Fiber<F, A> {
  /** Waits for the fiber's result. Fails as the fiber did, or with a `CancelledError` if it was cancelled. */
  readonly join: Kind<F, A>
  /** Waits for the fiber to end, and gives how it did. Never fails. */
  readonly outcome: Kind<F, Outcome<A>>
  /**
   * Cancels the fiber, and waits until its finalizers have finished.
   *
   * Every caller waits, and that wait cannot be cancelled. It never fails, and does nothing to a fiber that has ended.
   * A fiber that is cancelled before it starts still runs up to its first wait or `chain`, with the finalizers that it
   * has by then.
   */
  readonly cancel: Kind<F, void>
}

/** The options of `parTraverse`. */
export interface ParOptions {
  /**
   * The most items that run at once: a whole number from 1 up, or `Infinity`, which is the default.
   *
   * Any other number fails the run with a `RangeError`. To share one limit between several places, use a `Semaphore`.
   */
  readonly concurrency?: number | undefined
}

/**
 * The result of `racePair`: the outcome of the side that ended first, and the fiber of the other.
 *
 * It is a `Left` of `[outcomeOfA, fiberOfB]` if the left side ended first, and otherwise a `Right` of
 * `[fiberOfA, outcomeOfB]`.
 */
export type RacePair<F, A, B> = Either<readonly [Outcome<A>, Fiber<F, B>], readonly [Fiber<F, A>, Outcome<B>]>

/**
 * The typeclass of effects that can overlap.
 *
 * It adds `parTraverse`, `race`, `timeout`, `fork` and `memoize` to {@link Async}. Ask for it when you use one of
 * those, or are in doubt: it has everything but the ways to run a program.
 *
 * Work overlaps in fibers: light threads that take turns on the one JavaScript thread. A fiber runs until it waits, or
 * for about 2,000 steps or a few milliseconds. So timers fire and cancels arrive while a program is busy, and another
 * fiber may run between any two steps. To read and change shared state, use one `later` or a `Ref`. Each effect in a
 * `par…`, a `race` or a `timeout` is a fiber of its own.
 *
 * Its main laws: `chain(fork(fa), fiber => fiber.join) ≡ fa` unless cancelled, and `race(fa, never) ≡ fa`. `race`,
 * `par…` and `timeout` end only when all that they started has, finalizers included.
 */
export interface Concurrent<F> extends Async<F> {
  /** Like {@link Async.wait}, and `register` is given a {@link Supervisor}, with which it can also start fibers. */
  readonly wait: <A>(register: Register<A, Supervisor<F>>) => Kind<F, A>
  /**
   * Starts `fa` in the background, and gives its {@link Fiber} at once.
   *
   * The fiber outlives the one that forked it, even when that is cancelled. So prefer `par…` and `race`, or tie it to a
   * lifetime with `$.bracket`, a `Resource` or a `Scope`.
   *
   * - A failure that neither `join` nor `outcome` observes goes to `reportError`, once. As a `join` may come at any
   *   time, that happens only when the run ends or the fiber is garbage collected; after the run has ended, at once. In
   *   a server, log it where it happens: `F.fork(F.handleErrorWith(work, F.reportError))`.
   * - It can be cancelled even if it was forked inside `uncancellable`.
   * - It starts with its parent's locals and `AsyncLocalStorage` stores. What it sets later reaches no other fiber but
   *   its own children.
   *
   * @example
   * ```ts
   * import { IO } from 'polyfx/io'
   *
   * const stopped = IO.later(() => console.log('heartbeat stopped'))
   * const heartbeat = IO.onCancel(IO.forever(IO.sleep(5)), stopped)
   *
   * const job = IO.fx(function* ($) {
   *   yield* $.bracket(IO.fork(heartbeat), (fiber) => fiber.cancel)
   *   yield* $(IO.sleep(20))
   *   console.log('job done')
   * })
   *
   * await IO.runPromise(job)
   * // => job done
   * // => heartbeat stopped
   * ```
   */
  readonly fork: <A>(fa: Kind<F, A>) => Kind<F, Fiber<F, A>>
  /**
   * Runs the effects at once, and ends as the first to succeed or fail does.
   *
   * It cancels the others, and waits for their finalizers. A cancel reaches every side.
   *
   * - A loser that finishes anyway has its value dropped, or its error sent to `reportError` unless that is the
   *   winner's too. So acquire with `bracket` inside each side.
   * - Put one `timeout` around a race. With one inside each side, a race can drop an item that a side took from a
   *   queue.
   * - To pass over failures, as `Promise.any` does, use `firstSuccess`, from `polyfx/std`.
   * - With no effects, it fails with a `RangeError`.
   *
   * @example
   * ```ts
   * import { IO } from 'polyfx/io'
   *
   * const ask = (server: string, ms: number) => IO.as(IO.sleep(ms), server)
   *
   * // If the first server has not answered after 10 ms, ask a second one too.
   * const answer = IO.race(ask('first', 60_000), IO.followedBy(IO.sleep(10), ask('second', 5)))
   *
   * console.log(await IO.runPromise(answer)) // => second
   * ```
   */
  readonly race: <T extends ReadonlyArray<Kind<F, unknown>>>(...fas: T) => Kind<F, ValueOf<T[number]>>
  /**
   * Runs two effects at once until one ends, and leaves the other running.
   *
   * It gives a {@link RacePair}, whose fiber is yours to join or cancel. A failure of the first to end is in its
   * outcome, and does not fail this. A cancel reaches both sides, and waits for their finalizers.
   */
  readonly racePair: <A, B>(fa: Kind<F, A>, fb: Kind<F, B>) => Kind<F, RacePair<F, A, B>>
  /** Runs the effects at once, and gives a tuple. Fails and is cancelled like `parTraverse`. */
  readonly parTupled: <T extends ReadonlyArray<Kind<F, unknown>>>(...fas: T) => Kind<F, ValuesOf<T>>
  /** Runs a record's effects at once, and gives a record. Fails and is cancelled like `parTraverse`. */
  readonly parStruct: <T extends { readonly [K in keyof T]: Kind<F, unknown> }>(fas: T) => Kind<F, ValuesOf<T>>
  /**
   * Runs the effect that `f` returns for each item, all at once or so many at a time, and gives the results in order.
   *
   * With `concurrency`, an item starts as soon as another ends. After a failure or a cancel it starts nothing new,
   * cancels what is running, and waits for the finalizers. The first error is the result, and a different, later one
   * goes to `reportError`.
   *
   * - To collect every error, as `Promise.allSettled` does, wrap each item's effect in `attempt`.
   * - It reads `items` as `traverse` does. A generator is asked for an item only when there is room for it.
   *
   * @example
   * ```ts
   * import { IO } from 'polyfx/io'
   *
   * const lookUp = (name: string) => IO.as(IO.sleep(name.length), name.toUpperCase())
   *
   * const rows = IO.parTraverse(['ccc', 'a', 'bb'], lookUp, { concurrency: 2 })
   *
   * console.log(await IO.runPromise(rows)) // => [ 'CCC', 'A', 'BB' ]
   * ```
   */
  readonly parTraverse: <A, B>(
    items: Iterable<A>,
    f: (a: A, index: number) => Kind<F, B>,
    options?: ParOptions,
  ) => Kind<F, B[]>
  /**
   * Runs `fa`, and if that takes longer than `ms`, cancels it and fails with a `TimeoutError`.
   *
   * - It waits for the finalizers of `fa`, so it can take longer than `ms`. If `fa` succeeds or fails meanwhile, that
   *   is the result, also when the cancel comes from outside, as from another timeout.
   * - It undoes nothing: a request may have reached its server, and a value that `fa` had in hand can be dropped.
   *   `timeout(F.map(queue.take, f), ms)` keeps the item that it took. With `chain` or a block, it can be lost unless
   *   those steps are in `uncancellable`.
   * - `ms` is read as in `sleep`: `Infinity` is never, a negative time is 0, and `NaN` fails with a `RangeError`.
   *
   * @example
   * ```ts
   * import { IO } from 'polyfx/io'
   *
   * const stopped = IO.later(() => console.log('query stopped'))
   * const query = IO.onCancel(IO.sleep(60_000), stopped)
   *
   * await IO.runPromise(IO.timeout(query, 10)).catch((error) => console.log(String(error)))
   * // => query stopped
   * // => TimeoutError: Timed out after 10 ms
   * ```
   */
  readonly timeout: <A>(fa: Kind<F, A>, ms: number) => Kind<F, A>
  /**
   * Like `timeout`, but runs `fallback` in place of failing when the time is up.
   *
   * A failure of `fa` passes through, also a `TimeoutError` from within it.
   */
  readonly timeoutTo: <A, B = A>(fa: Kind<F, A>, ms: number, fallback: Kind<F, B>) => Kind<F, A | B>
  /**
   * Gives an effect that runs `fa` on first use, and from then on repeats its success or failure.
   *
   * Each run of `memoize(fa)` gives a new such effect, so run it once and share the result. Fibers that use it at the
   * same time wait for one run of `fa`. If all of them are cancelled first, so is `fa`, and the next use starts it
   * again.
   *
   * - `fa` runs with the locals and the `AsyncLocalStorage` stores of the fiber that started it.
   * - Once there is a result, `fa` itself can be garbage collected.
   * - To try again after a failure, use `memoizeSuccess`, from `polyfx/std`. For many keys, or values that expire, use
   *   a `Cache`.
   *
   * @example
   * ```ts
   * import { IO } from 'polyfx/io'
   *
   * let loads = 0
   * const load = IO.effect(async () => ++loads)
   *
   * const program = IO.fx(function* ($) {
   *   const config = yield* $(IO.memoize(load))
   *   return yield* $(IO.parTupled(config, config))
   * })
   *
   * console.log(await IO.runPromise(program)) // => [ 1, 1 ]
   * ```
   */
  readonly memoize: <A>(fa: Kind<F, A>) => Kind<F, Kind<F, A>>
}

/** What the operations of `Concurrent` are derived from. */
export type ConcurrentCore<F> = Omit<Async<F>, 'wait'> & Pick<Concurrent<F>, 'wait'>
