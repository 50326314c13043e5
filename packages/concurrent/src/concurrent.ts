import type { Async, Register } from '@polyfx/async'
import type { Kind, ValueOf, ValuesOf } from '@polyfx/functor'
import type { Outcome } from '@polyfx/monad-error'
import type { Either } from 'fp-ts/Either'
import type { Supervisor } from './supervisor'

/** A running effect. Cancelling a fiber that waits on one of these does not cancel this fiber. */
export interface Fiber<F, A> {
  /** Waits for the result. Fails as the fiber did, or with a `CancelledError` if it was cancelled. */
  readonly join: Kind<F, A>
  /** Waits for the outcome. Never fails. */
  readonly outcome: Kind<F, Outcome<A>>
  /** Cancels the fiber and waits, uncancellably, for its finalizers. Does nothing to a finished one. Never fails. */
  readonly cancel: Kind<F, void>
}

/** How many items `parTraverse` may work on. */
export interface ParOptions {
  /** The most that run at once: a whole number from 1 up, or `Infinity`, which is the default. */
  readonly concurrency?: number | undefined
}

/** The result of `racePair`: a `Left` if the left side ended first, with the other side's fiber in its place. */
export type RacePair<F, A, B> = Either<readonly [Outcome<A>, Fiber<F, B>], readonly [Fiber<F, A>, Outcome<B>]>

/**
 * Effects that can overlap.
 *
 * - `chain(fork(fa), fiber => fiber.join) ≡ fa`, unless cancelled
 * - `race(fa, never) ≡ fa ≡ race(never, fa)`
 * - `race`, `par…` and `timeout` end only when every branch has, finalizers included. A second, different error is
 *   reported.
 */
export interface Concurrent<F> extends Async<F> {
  /** As in `Async`, and the host can also start fibers. */
  readonly wait: <A>(register: Register<A, Supervisor<F>>) => Kind<F, A>
  /**
   * Starts `fa` as an unmasked fiber that outlives this one. A failure that nothing observes is reported once:
   * when the run ends, or sooner if the fiber is garbage collected.
   */
  readonly fork: <A>(fa: Kind<F, A>) => Kind<F, Fiber<F, A>>
  /** Ends as the first side to succeed or fail does, after cancelling the others. A cancel reaches every side. */
  readonly race: <T extends ReadonlyArray<Kind<F, unknown>>>(...fas: T) => Kind<F, ValueOf<T[number]>>
  /** Waits for one side to end, and leaves the other for you to join or cancel. A cancel reaches both sides. */
  readonly racePair: <A, B>(fa: Kind<F, A>, fb: Kind<F, B>) => Kind<F, RacePair<F, A, B>>
  /** Runs the effects at once, and gives a tuple. Fails and is cancelled like `parTraverse`. */
  readonly parTupled: <T extends ReadonlyArray<Kind<F, unknown>>>(...fas: T) => Kind<F, ValuesOf<T>>
  /** Runs a record's effects at once, and gives a record. Fails and is cancelled like `parTraverse`. */
  readonly parStruct: <T extends { readonly [K in keyof T]: Kind<F, unknown> }>(fas: T) => Kind<F, ValuesOf<T>>
  /**
   * Runs `f` on the items in a rolling pool, and keeps their order. After a failure or a cancel it starts nothing
   * new, cancels what is running and waits for its finalizers. It takes its items as `traverse` does.
   */
  readonly parTraverse: <A, B>(
    items: Iterable<A>,
    f: (a: A, index: number) => Kind<F, B>,
    options?: ParOptions,
  ) => Kind<F, B[]>
  /**
   * After `ms`, cancels `fa`, waits for it, and fails with a `TimeoutError`. If `fa` succeeds or fails anyway,
   * then that is the result, also when the cancel comes from outside.
   */
  readonly timeout: <A>(fa: Kind<F, A>, ms: number) => Kind<F, A>
  /** Like `timeout`, but runs `fallback` in place of the `TimeoutError`. Failures of `fa` pass through. */
  readonly timeoutTo: <A, B = A>(fa: Kind<F, A>, ms: number, fallback: Kind<F, B>) => Kind<F, A | B>
  /**
   * Gives an effect that runs `fa` on first use and shares its success or failure. If every user is cancelled,
   * then so is `fa`, and the next use starts it again.
   */
  readonly memoize: <A>(fa: Kind<F, A>) => Kind<F, Kind<F, A>>
}

/** What the operations of `Concurrent` are derived from. */
export type ConcurrentCore<F> = Omit<Async<F>, 'wait'> & Pick<Concurrent<F>, 'wait'>
