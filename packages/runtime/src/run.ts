import type { Canceller, Register, Waiter } from '@polyfx/async'
import type { Supervisor } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import type { Outcome } from '@polyfx/monad-error'

/** A piece of work for the task queue. */
export interface Task {
  /** Works until it must wait, is told to yield, or ends. It must not throw. */
  step(): void
}

/** A wait that a fiber has started. */
export interface Wait<A = unknown> extends Canceller {
  /** Set once the wait has ended. It is `Cancelled` only after `cancel` was called. */
  readonly outcome: Outcome<A> | undefined
}

/**
 * The run of a program, as one fiber of an interpreter sees it. It keeps the task queue, fairness, the fiber's
 * context and the rules of a wait, so an interpreter need not.
 */
export interface Run<F> extends Supervisor<F> {
  /** Ask before each continuation. On `true`, `schedule` the fiber, and then take that step without asking again. */
  shouldYield(): boolean
  /** Arranges for `task.step()`. If no fiber is running, the default runtime does it within this call. */
  schedule(task: Task): void
  /** Calls `register`. If the wait has no outcome on return, `task` is scheduled when it gets one. Never throws. */
  startWait<A>(register: Register<A, Supervisor<F>>, task: Task): Wait<A>
}

/**
 * An interpreter's way to make a fiber that has not started. `step` starts it, and takes it further after each
 * `schedule`. `cancel` marks it, and cancels its wait unless it is masked. It ends by resuming `onExit`, once.
 */
export type MakeFiber<F> = <A>(fa: Kind<F, A>, run: Run<F>, onExit: Waiter<A>) => Task & Canceller
