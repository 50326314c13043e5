/*
 * The fibers of a pool that open, check, reset and close its members. Any of them may hang. A job is one of:
 *
 * - `counted`: an open or a check that a borrower, or `min`, counts on.
 * - `spare`: one that nobody needs. It goes on for a grace, in which the next borrower takes it over.
 * - `slow`: a reset, or a job that has taken so long that the pool tries other members. Once it has used up its
 *   `patience`, it is cancelled when a borrower gives up and no slot is free. A check or a reset is also cancelled
 *   after `PATIENCE_MS`, as its member can be replaced. Another open may be just as slow, so one goes on.
 * - `ending`: a close, or a job that has been cancelled and has yet to stop.
 */
import { CancelledError, type Canceller } from '@polyfx/async'
import type { NamedExit, Supervisor } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { LinkedList, ListNode } from '@polyfx/kernel'
import { Outcome } from '@polyfx/monad-error'
import { after, PATIENCE_MS } from './patience'

/** What a fiber of the pool does to a member. */
export type Task = 'open' | 'check' | 'reset' | 'close'

type Standing = 'counted' | 'spare' | 'slow' | 'ending'

/** The patience with a check or a reset, and the least with an open. */
const LEAST_PATIENCE_MS = 10_000

/** An open gets so many times as long as recent ones have needed. */
const MARGIN = 4

class Job extends ListNode {
  standing: Standing = 'ending'
  fiber: Canceller | undefined = undefined
  clearTimer: (() => void) | undefined = undefined
  /** The grace that it had when it was last spare. */
  graceMs = 0

  constructor(
    readonly startedAt: number,
    readonly patience: number,
  ) {
    super()
  }
}

/** A pool's jobs of one task. Each method is one synchronous step, though a job may end within one that cancels it. */
export class Jobs<F> {
  /** How many are counted on. */
  counted = 0
  /** How many there are, whatever their standing. */
  size = 0
  private readonly lists: Record<Standing, LinkedList<Job>> = {
    counted: new LinkedList(),
    spare: new LinkedList(),
    slow: new LinkedList(),
    ending: new LinkedList(),
  }
  private readonly role: string
  /** How long a new job is counted on. */
  private patience: number
  /** The longest that an open has needed. It fades with each that is quicker. */
  private longestMs = 0

  /**
   * @param isPatient Whether no job is ever taken to hang.
   * @param onSlow Is called when a job is no longer counted on.
   */
  constructor(
    private readonly task: Task,
    private readonly isPatient: boolean,
    private readonly supervisor: Supervisor<F>,
    private readonly onSlow: () => void,
  ) {
    this.role = `Pool's ${task}`
    this.patience = task === 'open' ? PATIENCE_MS : LEAST_PATIENCE_MS
  }

  fibers(): Array<Canceller | undefined> {
    return Object.values(this.lists).flatMap((list) => list.toArray().map(({ fiber }) => fiber))
  }

  start<A>(fa: Kind<F, A>, onExit: (outcome: Outcome<A>, wasSlow: boolean) => void): Canceller {
    const { task, supervisor } = this
    const job = new Job(supervisor.runtime.monotonic(), this.isPatient ? Infinity : this.patience)
    const exit: NamedExit<A> = {
      role: this.role,
      resume: (outcome) => {
        const { standing } = job
        this.remove(job)
        this.size--
        if (task === 'open' && outcome._tag === 'Completed') this.learn(this.ageOf(job))
        // A cancel that the pool did not ask for is a failure. To start the job again could go on for ever.
        const isUnasked = outcome._tag === 'Cancelled' && standing !== 'ending'
        onExit(isUnasked ? Outcome.failed(new CancelledError()) : outcome, standing === 'slow')
      },
    }
    this.size++
    this.move(job, task === 'close' ? 'ending' : task === 'reset' ? 'slow' : 'counted')
    job.fiber = supervisor.spawn(fa, exit)
    return { cancel: () => this.cancel(job) }
  }

  /**
   * Takes back the spare job that has come furthest, and says whether there was one. One that is older than its grace is
   * not counted on, or borrowers who come one by one would all wait for the same hung open.
   */
  takeOver(): boolean {
    const job = this.lists.spare.last
    if (job) this.move(job, this.ageOf(job) < Math.min(job.patience, job.graceMs) ? 'counted' : 'slow')
    return job !== undefined
  }

  /** Stops counting on the newest, which has the least work to lose. */
  dismissNewest(graceMs: number): void {
    this.dismiss(this.lists.counted.last as Job, graceMs)
  }

  dismissSlow(graceMs: number): void {
    for (let job = this.lists.slow.first; job; job = this.lists.slow.first) this.dismiss(job, graceMs)
  }

  /** Cancels the jobs that have used up their patience. An open that takes the place of one gets twice as long. */
  cancelOverdue(): void {
    for (const job of this.lists.slow.toArray()) {
      if (this.ageOf(job) < job.patience) continue
      if (this.task === 'open') this.patience = Math.max(this.patience, 2 * job.patience)
      this.cancel(job)
    }
  }

  cancelAll(): void {
    const { counted, spare, slow } = this.lists
    for (const list of [counted, spare, slow]) for (const job of list.toArray()) this.cancel(job)
  }

  private learn(ms: number): void {
    this.longestMs = Math.max(ms, 0.9 * this.longestMs)
    this.patience = Math.max(LEAST_PATIENCE_MS, MARGIN * this.longestMs)
  }

  private ageOf(job: Job): number {
    return this.supervisor.runtime.monotonic() - job.startedAt
  }

  private dismiss(job: Job, graceMs: number): void {
    if (graceMs === 0) return this.cancel(job)
    this.move(job, 'spare')
    job.graceMs = graceMs
    job.clearTimer = after(this.supervisor.runtime, graceMs, () => this.cancel(job))
  }

  private cancel(job: Job): void {
    if (job.standing === 'ending') return
    this.move(job, 'ending')
    job.fiber?.cancel()
  }

  private move(job: Job, standing: Standing): void {
    const { runtime } = this.supervisor
    this.remove(job)
    job.standing = standing
    this.lists[standing].add(job)
    if (standing === 'counted') {
      this.counted++
      job.clearTimer = after(runtime, job.patience - this.ageOf(job), () => (this.move(job, 'slow'), this.onSlow()))
    } else if (standing === 'slow' && this.task !== 'open' && !this.isPatient) {
      job.clearTimer = after(runtime, PATIENCE_MS - this.ageOf(job), () => this.cancel(job))
    }
  }

  private remove(job: Job): void {
    if (job.standing === 'counted') this.counted--
    job.leave()
    job.clearTimer?.()
    job.clearTimer = undefined
    job.standing = 'ending'
  }
}
