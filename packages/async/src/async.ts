import type { Kind } from '@polyfx/functor'
import type { Either } from 'fp-ts/Either'
import type { Executor } from './executor'
import type { MonadDefer } from './monad-defer'
import type { Register } from './wait'

/** Takes the result of outside work: a `Left` is a failure. Only the first call counts. */
export type Callback<A> = (result: Either<unknown, A>) => void

/** What `effect` hands to its function. */
export interface EffectContext {
  /** Aborted when the effect is cancelled. It is made on first use, so read it by name: a spread misses it. */
  readonly signal: AbortSignal
}

/**
 * Effects that can wait for the outside world. With a cancel pending, no wait starts.
 *
 * - `async(cb => cb(right(a))) ≡ of(a)`, and `async(cb => cb(left(e))) ≡ throwError(e)`
 * - `chain(never, f) ≡ never`
 * - `followedBy(sleep(a), sleep(b)) ≡ sleep(a + b)`
 * - A wait whose callback has fired keeps its result, even if a cancel follows.
 */
export interface Async<F> extends MonadDefer<F> {
  /**
   * The primitive behind every other wait. Its `Canceller` decides what a cancel does, and may answer with a
   * result that has come meanwhile. Prefer `cancellable` unless you need that.
   */
  readonly wait: <A>(register: Register<A>) => Kind<F, A>
  /**
   * Waits for a callback. A throw in `register` is a failure, or is reported if the callback was called first. A cancel
   * stops the waiting, but not the work.
   */
  readonly async: <A>(register: (callback: Callback<A>) => void) => Kind<F, A>
  /**
   * Like `async`, with an effect that registers the callback. That effect can fail or be cancelled too. Then a value
   * that has come already is dropped, and a failure is reported. `cancellableF` keeps both.
   */
  readonly asyncF: <A>(register: (callback: Callback<A>) => Kind<F, unknown>) => Kind<F, A>
  /** Like `async`, and `register` returns an effect that stops the work. It runs on a cancel, and only then. */
  readonly cancellable: <A>(register: (callback: Callback<A>) => Kind<F, unknown>) => Kind<F, A>
  /** Like `cancellable`, with an effect that registers. That effect can fail, but cannot be cancelled. */
  readonly cancellableF: <A>(register: (callback: Callback<A>) => Kind<F, Kind<F, unknown>>) => Kind<F, A>
  /** Waits for a promise. A rejection or a throw is a failure. A cancel aborts `signal` and waits no longer. */
  readonly effect: <A>(start: (context: EffectContext) => PromiseLike<A>) => Kind<F, A>
  /** Waits until it is cancelled. It holds no timer, so it does not keep a process alive. */
  readonly never: Kind<F, never>
  /** Lets the other fibers that are ready run first. It can be cancelled, and never fails. */
  readonly cede: Kind<F, void>
  /** Runs `fa`, then goes on with its success or failure from a task of `executor`. A cancel drops that task. */
  readonly continueOn: <A>(fa: Kind<F, A>, executor: Executor) => Kind<F, A>
  /** Waits `ms`; a negative time is 0, and NaN fails with a `RangeError`. A cancel clears the timer. */
  readonly sleep: (ms: number) => Kind<F, void>
  /** The wall clock, in milliseconds since 1970. Never fails or waits. */
  readonly now: Kind<F, number>
  /** A clock for measuring durations, which never goes back. Never fails or waits. */
  readonly monotonic: Kind<F, number>
  /** A number from 0 up to, but not including, 1. Not for secrets. Never fails or waits. */
  readonly random: Kind<F, number>
}
