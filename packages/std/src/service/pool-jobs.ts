import { CancelledError, type Canceller } from '@polyfx/async'
import type { Supervisor } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'

interface Job {
  readonly kind: 'open' | 'check'
  fiber?: Canceller
}

/** The fibers that are getting members ready. One leaves when it ends, or as soon as it is asked to stop. */
export class Jobs<F> {
  /** How many of them are checks. */
  checks = 0
  private readonly running: Job[] = []

  constructor(private readonly supervisor: Supervisor<F>) {}

  get size(): number {
    return this.running.length
  }

  start<A>(kind: Job['kind'], fa: Kind<F, A>, onExit: (outcome: Outcome<A>) => void): void {
    const job: Job = { kind }
    this.running.push(job)
    if (kind === 'check') this.checks++
    job.fiber = this.supervisor.spawn(fa, {
      resume: (outcome) => {
        const wasWanted = this.remove(this.running.indexOf(job)) !== undefined
        // A cancel that the pool did not ask for is a failure. To start the job again could go on for ever.
        onExit(wasWanted && outcome._tag === 'Cancelled' ? Outcome.failed(new CancelledError()) : outcome)
      },
    })
  }

  /** The newest has the least work to lose. */
  cancelNewest(): void {
    this.remove(this.size - 1)?.fiber?.cancel()
  }

  private remove(index: number): Job | undefined {
    const [job] = index < 0 ? [] : this.running.splice(index, 1)
    if (job?.kind === 'check') this.checks--
    return job
  }
}
