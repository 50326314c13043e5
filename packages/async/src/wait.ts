import { fromAnyCopy, type InstanceTest } from '@polyfx/kernel'
import type { Outcome } from '@polyfx/monad-error'
import type { Runtime } from './runtime'

/** Something that waits for an outcome, such as a fiber in `wait`. */
export interface Waiter<A> {
  /**
   * Ends the wait. Only the first call counts. `Cancelled` accepts a cancel request; if there was none, the wait
   * fails with a `CancelledError`. Call it as a method, once your own state is consistent.
   */
  resume(outcome: Outcome<A>): void
}

/** Something that can be asked to stop. */
export interface Canceller {
  /** Asks, and returns at once. The answer comes to the `Waiter`, now or later: `Cancelled`, or a result after all. */
  cancel(): void
  /** What a dump of the fibers calls the wait that this would stop, such as `'Semaphore.acquire'`. */
  readonly waitsOn?: string | undefined
}

/** What a wait may use of the run that it is in. */
export interface Host {
  readonly runtime: Runtime
}

/**
 * Starts what a fiber will wait for. A throw fails the wait. The `Canceller` is called at most once, and must see
 * to it that `waiter` is resumed. Without one, a cancel ends the wait at once.
 */
export type Register<A, H extends Host = Host> = (waiter: Waiter<A>, host: H) => Canceller | void

/** The failure of `join` on a cancelled fiber. It is an ordinary error of the joiner, which is not cancelled. */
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
