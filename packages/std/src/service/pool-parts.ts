import type { Canceller } from '@polyfx/async'
import type { Supervisor } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import type { Outcome } from '@polyfx/monad-error'

/** One open thing in a pool. */
export interface Member<F, A> {
  readonly value: A
  readonly release: Kind<F, void>
  /** If it has a `Resource.linked`: an effect that fails when that does, and the fiber that runs it. */
  readonly death: Kind<F, never> | undefined
  watcher: Canceller | undefined
  isInvalid: boolean
  idleSince: number
}

/** The options of a pool, and the effects that its fibers run. */
export interface PoolPlan<F, A> {
  readonly max: number
  readonly min: number
  readonly idleMs: number
  /** If it finishes in spite of a cancel, it still gives its member. */
  readonly open: Kind<F, Member<F, A>>
  /** It fails only on misuse. */
  readonly check: ((value: A) => Kind<F, boolean>) | undefined
  readonly sleep: (ms: number) => Kind<F, void>
}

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
        this.remove(this.running.indexOf(job))
        onExit(outcome)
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
