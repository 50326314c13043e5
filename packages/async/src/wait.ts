import { fromAnyCopy, type InstanceTest } from '@polyfx/kernel'
import type { Outcome } from '@polyfx/monad-error'
import type { Runtime } from './runtime'

/** Something that waits for an outcome, such as a fiber in `wait`. */
export interface Waiter<A> {
  /**
   * Ends the wait with `outcome`.
   *
   * Only the first call counts. `Cancelled` accepts a cancel; if none was requested, the wait fails with a
   * {@link CancelledError}. Call it as a method, and only once your own state is in order, as the fiber may go on
   * within the call.
   */
  resume(outcome: Outcome<A>): void
}

/** A way to ask a wait or a fiber to stop. */
export interface Canceller {
  /**
   * Requests the stop, and returns at once.
   *
   * The answer goes to the {@link Waiter}, now or later: `Cancelled`, or a result after all. For a wait, a throw here
   * goes to `reportError`, and the wait ends as cancelled.
   */
  cancel(): void
  /** The name of this wait in a dump of the fibers, such as `'Semaphore.acquire'`. */
  readonly waitsOn?: string | undefined
}

/** What a wait may use of the run that it is in. */
export interface Host {
  /** The run's clocks, timers, task queue and `reportError`. */
  readonly runtime: Runtime
}

/**
 * The function that `wait` takes, which starts the work and resumes `waiter` when that ends.
 *
 * A throw fails the wait, or goes to `reportError` if `waiter` was resumed first. The {@link Canceller} that it returns
 * is called at most once, and must see to it that `waiter` is resumed. Without one, a cancel ends the wait at once.
 */
export type Register<A, H extends Host = Host> = (waiter: Waiter<A>, host: H) => Canceller | void

/**
 * The failure that says that the work you waited for was cancelled, though you were not.
 *
 * It comes from `join` on a cancelled fiber, from a run with `{ onCancel: 'fail' }`, and from `fromEffect` of an Effect
 * that interrupts itself. It is an ordinary failure, which you can catch. `instanceof` also recognises one from another
 * copy of polyfx.
 */
export class CancelledError extends Error {
  override readonly name: 'CancelledError' = 'CancelledError' as const

  constructor(message: string = 'The awaited work was cancelled') {
    super(message)
  }

  /** @internal */
  static override get [Symbol.hasInstance](): InstanceTest {
    return fromAnyCopy('CancelledError')
  }
}
