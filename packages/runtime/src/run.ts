import type { Canceller, Register, Waiter } from '@polyfx/async'
import type { Supervisor } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import type { Outcome } from '@polyfx/monad-error'

/** A piece of work for the task queue, such as a fiber. */
export interface Task {
  /** Works until it must wait, is told to yield, or ends. It must not throw. */
  step(): void
}

/** A wait that a fiber has started with {@link Run.startWait}. */
export interface Wait<A = unknown> extends Canceller {
  /** Set once the wait has ended. It is `Cancelled` only after `cancel` was called. */
  readonly outcome: Outcome<A> | undefined
}

/**
 * What an interpreter's fiber is given of the run that it is in.
 *
 * It keeps the task queue, the taking of turns, the fiber's `AsyncLocalStorage` stores and the rules of a wait, so that
 * an interpreter need not. Hand the failure of a finalizer to its `runtime.reportError`.
 */
export interface Run<F> extends Supervisor<F> {
  /**
   * Whether the fiber should let others run first.
   *
   * Ask before you go on with the function of a `chain`, or with a handler's effect. On `true`, call `schedule` and
   * stop. At the next `step`, look for a cancel again, and then go on without asking a second time.
   */
  shouldYield(): boolean
  /** Arranges for `task.step()` to be called. If no fiber is running, the default runtime does it within this call. */
  schedule(task: Task): void
  /**
   * Starts a wait, by calling `register`.
   *
   * If the wait has no `outcome` when this returns, stop: `task.step()` is called when it has one. It never throws, as
   * a throw in `register` fails the wait.
   */
  startWait<A>(register: Register<A, Supervisor<F>>, task: Task): Wait<A>
}

/**
 * The type of `unsafeFiber`, with which an interpreter makes a fiber that has not started.
 *
 * The fiber's `step` starts it, and takes it further after each `schedule` or wait. Its `cancel` records the request
 * and, outside `uncancellable`, cancels the wait that the fiber is in. When the fiber ends, it resumes `onExit`, once.
 */
export type MakeFiber<F> = <A>(fa: Kind<F, A>, run: Run<F>, onExit: Waiter<A>) => Task & Canceller
