import type { Canceller, Host, Waiter } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'

/**
 * The {@link Host} that the `wait` of a `Concurrent` hands over, which can also start fibers.
 *
 * Use it only within `register`, a {@link Canceller} or a {@link Waiter}.
 */
export interface Supervisor<F> extends Host {
  /**
   * Queues `fa` as a new fiber, and returns the way to cancel it.
   *
   * `onExit` is resumed once, after the fiber's finalizers, and must deal with a failure: nothing else reports it. The
   * fiber can be cancelled even if its parent is inside `uncancellable`. One that is cancelled before it starts still
   * runs up to its first wait or `chain`.
   */
  spawn<A>(fa: Kind<F, A>, onExit: Waiter<A>): Canceller
  /** Calls `listener` when the run's main fiber ends, or at once if it has. Returns a function that removes it. */
  onEnd(listener: () => void): () => void
}

/**
 * An `onExit` that tells the runtime that the parent waits for the child, whose reports then show the parent's lines.
 */
export interface AwaitedExit<A> extends Waiter<A> {
  readonly isAwaited: boolean
}

/** An `onExit` that says what its fiber is for, such as `"Pool's open"`. A dump shows that in place of the parent. */
export interface NamedExit<A> extends Waiter<A> {
  readonly role?: string | undefined
}

/** What of a `Supervisor` belongs to the run. */
export type RunServices = Pick<Supervisor<unknown>, 'runtime' | 'onEnd'>

/** The part of `supervisor` that can be kept without keeping the fiber that it was handed to. */
export const runServices = (supervisor: RunServices & { readonly runState?: RunServices }): RunServices =>
  supervisor.runState ?? supervisor
