import type { Canceller, Waiter } from '@polyfx/async'
import type { Concurrent } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { SKIPPED } from './parts'

/** Lets one fiber wait until something has changed. */
export class Signal<F> implements Canceller {
  private notified = false
  private waiter: Waiter<unknown> | undefined = undefined
  private readonly waiting: Kind<F, unknown>

  constructor(
    F: Concurrent<F>,
    readonly waitsOn: string,
  ) {
    this.waiting = F.wait((waiter) => (this.notified ? waiter.resume(SKIPPED) : this.park(waiter)))
  }

  /** Gives `SKIP` after the next `notify`, even if that comes before the effect runs. */
  next(): Kind<F, unknown> {
    this.notified = false
    return this.waiting
  }

  /** As `next`, for a wait that has begun. */
  park(waiter: Waiter<unknown>): Canceller {
    this.waiter = waiter
    return this
  }

  /** The waiter may run within this call, so make it last. */
  notify(): void {
    this.notified = true
    this.answer(SKIPPED)
  }

  cancel(): void {
    this.answer(Outcome.cancelled)
  }

  private answer(outcome: Outcome<unknown>): void {
    const { waiter } = this
    this.waiter = undefined
    waiter?.resume(outcome)
  }
}
