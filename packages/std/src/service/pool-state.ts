/*
 * The state behind Pool.
 *
 * A member is opened, checked, reset and closed by a fiber of the pool, never by a borrower. So a borrower has one wait,
 * keeps its place in line whatever becomes of a member, takes the first that is ready, and can leave at once.
 *
 * - `slots` counts the members from the start of their opening to the end of their closing, and is at most `max`.
 * - Every change ends with `balance`, which starts whatever is now due, and dismisses what no longer is.
 */
import type { Canceller, Waiter } from '@polyfx/async'
import type { NamedExit, Supervisor } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { done, type Outcome } from '@polyfx/monad-error'
import { type Contended, currentFiber, type Holder, holderOf, UPKEEP } from '@polyfx/runtime'
import type { Ticket } from '../coordination/ticket'
import { Borrowers, type Serving } from './borrowers'
import { PoolClosedError } from './pool-closed-error'
import { Jobs, type Task } from './pool-jobs'
import type { Member, PoolPlan } from './pool-plan'

/** A member that dies younger than this is like an open that failed. */
const SHORT_LIFE_MS = 1000

/**
 * The least grace of a job whose borrower got another member first. Were it cancelled at once, a pool whose uses are
 * shorter than its opens would keep starting them, and never grow.
 */
const OVERTAKEN_GRACE_MS = 5000

/** Members, and the fibers that wait for them. Each method is one synchronous step. */
export class PoolState<F, A> implements Contended {
  readonly borrowers: Borrowers<Member<F, A>> = new Borrowers(this)
  /** Those that are open and not closing. */
  readonly members: Set<Member<F, A>> = new Set()
  /** The longest idle first. The last is lent first, so that those which are not needed grow old. */
  readonly idle: Member<F, A>[] = []
  readonly jobs: Record<Task, Jobs<F>>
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
    const jobs = (task: Task): Jobs<F> => new Jobs(task, plan.hasStuckMs, supervisor, () => this.balance())
    this.jobs = { open: jobs('open'), check: jobs('check'), reset: jobs('reset'), close: jobs('close') }
  }

  /** A member that needs neither a wait nor a check, if there is one. */
  tryBorrow(): Member<F, A> | undefined {
    return this.plan.hasCheck ? undefined : this.idle.pop()
  }

  join(waiter: Waiter<void>, isAgain: boolean): Ticket<Member<F, A>> {
    if (this.closer) throw new PoolClosedError()
    const ticket = this.borrowers.join(waiter, isAgain)
    this.balance()
    return ticket
  }

  /** Hands a member to the running fiber, unless it was invalidated while it was set aside. */
  lend(member: Member<F, A>): boolean {
    if (member.isInvalid) return (this.giveBack(member), false)
    member.holder = holderOf(currentFiber())
    return true
  }

  /** Takes a member back from a use that ended with `outcome`. */
  takeBack(member: Member<F, A>, outcome: Outcome<unknown>): void {
    member.holder = undefined
    // Under load, a borrower often gets its member just before its timeout, and is cancelled during the use. That
    // counts as giving up too.
    if (outcome._tag !== 'Completed' && this.borrowers.size > 0) this.makeRoom()
    if (outcome._tag === 'Completed' || !this.plan.hasReset || member.isInvalid || this.closer) this.giveBack(member)
    else this.examine('reset', member)
  }

  invalidate(member: Member<F, A>): void {
    member.isInvalid = true
    // To finish a check or a reset is of no use now, and it may be waiting on the very connection that has died.
    member.examination?.cancel()
    const index = this.idle.indexOf(member)
    if (index < 0) return
    this.idle.splice(index, 1)
    this.giveBack(member)
  }

  close(closer: Waiter<void>): void {
    this.closer = closer
    while (this.borrowers.size > 0) this.borrowers.serveFirst({ _tag: 'Failed', error: new PoolClosedError() })
    for (const jobs of Object.values(this.jobs)) jobs.cancelAll()
    for (const member of this.idle.splice(0)) this.retire(member)
    this.timer?.cancel()
    this.balance()
  }

  holders(): Array<Holder | Canceller | undefined> {
    return [
      ...[...this.members].map(({ holder }) => holder),
      ...Object.values(this.jobs).flatMap((jobs) => jobs.fibers()),
    ]
  }

  onCancel(serving: Serving<Member<F, A>> | undefined): void {
    if (serving?._tag === 'Completed') return this.giveBack(serving.value, true)
    if (serving && !(serving.error instanceof PoolClosedError)) this.fail(serving.error)
    if (!serving) this.makeRoom()
    this.balance(this.plan.graceMs)
  }

  /** A borrower has given up or failed. If no slot is free, those that are kept by hung jobs are freed. */
  private makeRoom(): void {
    const { open, check, reset } = this.jobs
    if (this.slots === this.plan.max) for (const jobs of [open, check, reset]) jobs.cancelOverdue()
  }

  private giveBack(member: Member<F, A>, isChecked: boolean = false): void {
    if (member.isInvalid || this.closer) this.retire(member)
    else if (isChecked && this.borrowers.size > 0) this.borrowers.serveFirst({ _tag: 'Completed', value: member })
    else {
      if (this.plan.idleMs < Infinity) member.idleSince = this.supervisor.runtime.monotonic()
      this.idle.push(member)
    }
    this.balance()
  }

  /** @param graceMs Of the jobs that turn out not to be needed. */
  private balance(graceMs: number = Math.max(this.plan.graceMs, OVERTAKEN_GRACE_MS)): void {
    const { borrowers, idle, plan } = this
    const { open: opens, check: checks } = this.jobs
    if (this.closer) return void (this.slots === 0 && !this.timer && this.closer.resume(this.ending))
    while (borrowers.size > checks.counted) {
      const member = idle.pop()
      if (member && plan.hasCheck) this.examine('check', member)
      else if (member) borrowers.serveFirst({ _tag: 'Completed', value: member })
      else if (!checks.takeOver()) break
    }
    while (opens.counted < this.opensNeeded) {
      if (opens.takeOver()) continue
      if (this.slots >= plan.max) break
      this.open()
    }
    // A job that is cancelled may end at once, and balance the pool itself. So these come last, and count anew.
    while (checks.counted > borrowers.size) checks.dismissNewest(graceMs)
    while (opens.counted > this.opensNeeded) opens.dismissNewest(graceMs)
    if (borrowers.size === 0) checks.dismissSlow(graceMs)
    if (this.opensNeeded === 0) opens.dismissSlow(graceMs)
    if (plan.idleMs < Infinity && !this.timer) this.expire()
  }

  /** How many it takes to serve every borrower, and to reach `min`. */
  private get opensNeeded(): number {
    const { borrowers, members, jobs, plan } = this
    return Math.max(borrowers.size - jobs.check.counted, this.refills ? plan.min - members.size : 0, 0)
  }

  private open(): void {
    this.slots++
    this.jobs.open.start(this.plan.open, (outcome, wasSlow) => {
      if (outcome._tag === 'Failed') this.refills = false
      if (outcome._tag === 'Completed') this.refills ||= this.borrowers.size > 0
      if (outcome._tag === 'Completed') return this.add(outcome.value)
      this.slots--
      if (outcome._tag === 'Failed') this.fail(outcome.error, wasSlow)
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
    const onExit: NamedExit<never> = { role: UPKEEP, resume }
    return this.supervisor.spawn(death, onExit)
  }

  private examine(task: 'check' | 'reset', member: Member<F, A>): void {
    const { runtime } = this.supervisor
    member.examination = this.jobs[task].start(this.plan.examine(task, member.value), (outcome) => {
      const verdict = outcome._tag === 'Completed' && outcome.value
      member.examination = undefined
      member.isInvalid ||= verdict !== true
      if (typeof verdict === 'object') runtime.reportError(verdict.error)
      else if (outcome._tag === 'Failed' && task === 'check') this.fail(outcome.error)
      else if (outcome._tag === 'Failed') runtime.reportError(outcome.error)
      this.giveBack(member, task === 'check')
    })
  }

  /**
   * The error of a job goes to the first in line, unless the other jobs will serve them all. Those that stand in
   * for a slow one are no reason to hold it back, as each may be just as slow to fail.
   */
  private fail(error: unknown, wasSlow: boolean = false): void {
    const { open, check } = this.jobs
    const served = wasSlow ? 0 : open.counted + check.counted
    if (this.borrowers.size > served) this.borrowers.serveFirst({ _tag: 'Failed', error })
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
    this.jobs.close.start(member.release, resume)
  }

  /** Closes the members that have been idle for too long, and sleeps until the next has. */
  private expire(): void {
    const { idle, plan, supervisor } = this
    const onExit: NamedExit<void> = { role: UPKEEP, resume: () => ((this.timer = undefined), this.balance()) }
    while (idle[0] && this.members.size > plan.min && !this.timer) {
      const left = idle[0].idleSince + plan.idleMs - supervisor.runtime.monotonic()
      if (left <= 0) this.retire(idle.shift() as Member<F, A>)
      else this.timer = supervisor.spawn(plan.sleep(left), onExit)
    }
  }
}
