/*
 * The state behind Pool.
 *
 * A member is opened, checked and closed by a fiber of the pool, never by a borrower. So a borrower has one wait,
 * keeps its place in line whatever becomes of a member, takes the first that is ready, and can leave at once.
 *
 * - `slots` counts the members from the start of their opening to the end of their closing, and is at most `max`.
 * - `jobs` are the opens and checks that borrowers count on. One that was cancelled is not among them.
 * - Every change ends with `balance`, which starts whatever is now due.
 */
import type { Canceller, Waiter } from '@polyfx/async'
import type { Supervisor } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { done, type Outcome } from '@polyfx/monad-error'
import type { Ticket } from '../coordination/ticket'
import { Borrowers, type Serving } from './borrowers'
import { PoolClosedError } from './pool-closed-error'
import { Jobs } from './pool-jobs'
import type { Member, PoolPlan } from './pool-plan'

/** A member that dies younger than this is like an open that failed. */
const SHORT_LIFE_MS = 1000

/** Members, and the fibers that wait for them. Each method is one synchronous step. */
export class PoolState<F, A> {
  readonly borrowers: Borrowers<Member<F, A>> = new Borrowers((serving) => this.forfeit(serving))
  /** Those that are open and not closing. */
  readonly members: Set<Member<F, A>> = new Set()
  /** The longest idle first. The last is lent first, so that those which are not needed grow old. */
  readonly idle: Member<F, A>[] = []
  private readonly jobs: Jobs<F>
  private slots = 0
  /** Whether to open members up to `min` unasked. After a failure that would be a busy loop, so a borrower tries first. */
  private refills = false
  private timer: Canceller | undefined = undefined
  private closer: Waiter<void> | undefined = undefined
  private ending: Outcome<void> = done

  constructor(
    private readonly plan: PoolPlan<F, A>,
    private readonly supervisor: Supervisor<F>,
  ) {
    this.jobs = new Jobs(supervisor)
  }

  /** A member that needs neither a wait nor a check, if there is one. */
  tryBorrow(): Member<F, A> | undefined {
    return this.plan.check ? undefined : this.idle.pop()
  }

  join(waiter: Waiter<void>): Ticket<Member<F, A>> {
    if (this.closer) throw new PoolClosedError()
    const ticket = this.borrowers.join(waiter)
    this.balance()
    return ticket
  }

  giveBack(member: Member<F, A>, isChecked: boolean = false): void {
    if (member.isInvalid || this.closer) this.retire(member)
    else if (isChecked && this.borrowers.size > 0) this.borrowers.serveFirst({ _tag: 'Completed', value: member })
    else {
      if (this.plan.idleMs < Infinity) member.idleSince = this.supervisor.runtime.monotonic()
      this.idle.push(member)
    }
    this.balance()
  }

  invalidate(member: Member<F, A>): void {
    member.isInvalid = true
    const index = this.idle.indexOf(member)
    if (index < 0) return
    this.idle.splice(index, 1)
    this.giveBack(member)
  }

  close(closer: Waiter<void>): void {
    this.closer = closer
    while (this.borrowers.size > 0) this.borrowers.serveFirst({ _tag: 'Failed', error: new PoolClosedError() })
    while (this.jobs.size > 0) this.jobs.cancelNewest()
    for (const member of this.idle.splice(0)) this.retire(member)
    this.timer?.cancel()
    this.balance()
  }

  private forfeit(serving: Serving<Member<F, A>> | undefined): void {
    if (serving?._tag === 'Completed') return this.giveBack(serving.value, true)
    if (serving && !(serving.error instanceof PoolClosedError)) this.fail(serving.error)
    else if (this.jobs.size > this.borrowers.size) this.jobs.cancelNewest()
    this.balance()
  }

  private balance(): void {
    const { borrowers, members, idle, jobs, plan } = this
    if (this.closer) return void (this.slots === 0 && !this.timer && this.closer.resume(this.ending))
    while (idle.length > 0 && borrowers.size > jobs.checks) {
      const member = idle.pop() as Member<F, A>
      if (plan.check) this.check(member, plan.check(member.value))
      else borrowers.serveFirst({ _tag: 'Completed', value: member })
    }
    const isShort = (): boolean => this.refills && members.size + jobs.size - jobs.checks < plan.min
    while (this.slots < plan.max && (borrowers.size > jobs.size || isShort())) this.open()
    if (plan.idleMs < Infinity && !this.timer) this.expire()
  }

  private open(): void {
    this.slots++
    this.jobs.start('open', this.plan.open, (outcome) => {
      if (outcome._tag === 'Failed') this.refills = false
      if (outcome._tag === 'Completed') this.refills ||= this.borrowers.size > 0
      if (outcome._tag === 'Completed') return this.add(outcome.value)
      this.slots--
      if (outcome._tag === 'Failed') this.fail(outcome.error)
      this.balance()
    })
  }

  private add(member: Member<F, A>): void {
    this.members.add(member)
    member.watcher = member.death && this.watch(member, member.death)
    this.giveBack(member, true)
  }

  private watch(member: Member<F, A>, death: Kind<F, never>): Canceller {
    const { runtime } = this.supervisor
    const born = runtime.monotonic()
    // The error is not lost: the member's release fails with it.
    const resume = ({ _tag }: Outcome<never>): void => {
      if (_tag === 'Failed' && runtime.monotonic() - born < SHORT_LIFE_MS) this.refills = false
      this.invalidate(member)
    }
    return this.supervisor.spawn(death, { resume })
  }

  private check(member: Member<F, A>, isSound: Kind<F, boolean>): void {
    this.jobs.start('check', isSound, (outcome) => {
      member.isInvalid ||= outcome._tag !== 'Completed' || !outcome.value
      if (outcome._tag === 'Failed') this.fail(outcome.error)
      this.giveBack(member, true)
    })
  }

  /** The error of a job goes to the first in line, unless the other jobs will serve them all. */
  private fail(error: unknown): void {
    if (this.borrowers.size > this.jobs.size) this.borrowers.serveFirst({ _tag: 'Failed', error })
    else this.supervisor.runtime.reportError(error)
  }

  private retire(member: Member<F, A>): void {
    this.members.delete(member)
    member.watcher?.cancel()
    const resume = (outcome: Outcome<void>): void => {
      this.slots--
      if (outcome._tag === 'Failed' && this.closer && this.ending === done) this.ending = outcome
      else if (outcome._tag === 'Failed') this.supervisor.runtime.reportError(outcome.error)
      this.balance()
    }
    this.supervisor.spawn(member.release, { resume })
  }

  /** Closes the members that have been idle for too long, and sleeps until the next has. */
  private expire(): void {
    const { idle, plan, supervisor } = this
    while (idle[0] && this.members.size > plan.min && !this.timer) {
      const left = idle[0].idleSince + plan.idleMs - supervisor.runtime.monotonic()
      if (left <= 0) this.retire(idle.shift() as Member<F, A>)
      else this.timer = supervisor.spawn(plan.sleep(left), { resume: () => ((this.timer = undefined), this.balance()) })
    }
  }
}
