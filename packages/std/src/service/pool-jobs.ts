import { CancelledError, type Waiter } from '@polyfx/async'
import { FiberGroup, type Supervisor } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'

interface Job<A> extends Waiter<A> {
  /** Stops counting on it, and says whether the pool still did. */
  dismiss(): boolean
}

/** The fibers that are getting members ready. One leaves when it ends, or as soon as it is asked to stop. */
export class Jobs<F> {
  /** How many of them are checks. */
  checks = 0
  private readonly running = new FiberGroup()

  constructor(private readonly supervisor: Supervisor<F>) {}

  get size(): number {
    return this.running.size
  }

  start<A>(kind: 'open' | 'check', fa: Kind<F, A>, onExit: (outcome: Outcome<A>) => void): void {
    let isWanted = true
    if (kind === 'check') this.checks++
    const job: Job<A> = {
      dismiss: () => {
        const wasWanted = isWanted
        isWanted = false
        if (wasWanted && kind === 'check') this.checks--
        return wasWanted
      },
      // A cancel that the pool did not ask for is a failure. To start the job again could go on for ever.
      resume: (outcome) =>
        onExit(job.dismiss() && outcome._tag === 'Cancelled' ? Outcome.failed(new CancelledError()) : outcome),
    }
    this.running.spawn(this.supervisor, fa, job)
  }

  /** The newest has the least work to lose. */
  cancelNewest(): void {
    const newest = this.running.last
    if (!newest) return
    const job = newest.onExit as Job<never>
    job.dismiss()
    newest.leave()
    newest.cancel()
  }
}
