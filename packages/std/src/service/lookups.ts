/*
 * The lookups of one key of a Cache. They never overlap, so one that hangs is in the way of every later caller.
 *
 * - One that has lost its last caller goes on for `graceMs`, unless it is out of date.
 * - One that has used up its `patience` is cancelled once it does harm: when a caller gives up on it, or when it is out
 *   of date and others wait behind it. Its callers then wait for the next.
 */
import type { Runtime, Waiter } from '@polyfx/async'
import type { Caller, Keeper, Supervisor } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { after, reportUnwanted } from './patience'
import { SharedWork } from './shared-work'

/** What a dump and an error call one. */
export const LOOKUP = "Cache's lookup"

/** What a caller of `get` waits on. `set` answers only those. */
export const GET = 'Cache.get'

/** The callers of one key, and the lookup that they wait for. */
export class Lookups<F, V> extends SharedWork<F, V> {
  private startedAt = 0
  private isRestarting = false
  /** Clears the one timer: that of `graceMs` while there is no caller, and otherwise that of `patience`. */
  private clearTimer: (() => void) | undefined = undefined

  constructor(
    keeper: Keeper<V>,
    private readonly graceMs: number,
    private patience: number,
    private runtime: Runtime,
  ) {
    super(keeper, LOOKUP)
  }

  override join(
    waiter: Waiter<V>,
    supervisor: Supervisor<F>,
    fa: Kind<F, V>,
    where: string,
    afresh = false,
  ): Caller<F, V> {
    // With a grace, callers who come and go one by one can keep a hung lookup alive too.
    const isHung = this.fiber !== undefined && !this.current.first && this.timeLeft() <= 0
    const caller = super.join(waiter, supervisor, fa, where, afresh || isHung)
    this.review()
    return caller
  }

  override abandon(waiter: Waiter<V>): void {
    if (this.leaving) return waiter.resume(Outcome.cancelled)
    if (!this.current.first && this.graceMs === 0) return (this.setTimer(), super.abandon(waiter))
    if (this.current.first && this.timeLeft() <= 0) this.restart()
    else if (this.current.first) this.review()
    else if (this.isStale || this.next?.first) this.restart()
    else this.setTimer(this.graceMs, () => this.restart())
    waiter.resume(Outcome.cancelled)
  }

  /** Keeps the result of the lookup under way from later callers. */
  outdate(): void {
    this.isStale = true
    this.review()
  }

  /** Gives `value` to those who wait for a lookup that has yet to start, and would take a value that is kept. */
  supply(value: V): void {
    for (const caller of this.next?.toArray() ?? []) {
      if (caller.isListed && caller.waitsOn === GET) caller.answer(Outcome.completed(value))
    }
    this.review()
  }

  protected override start(starter: Caller<F, V>): void {
    this.runtime = starter.supervisor.runtime
    this.startedAt = this.runtime.monotonic()
    super.start(starter)
  }

  protected override end(outcome: Outcome<V>, starter: Caller<F, V>): void {
    const { current, leaving, isRestarting, runtime } = this
    const isUnwanted = isRestarting || !(current.first ?? leaving)
    this.isRestarting = false
    this.setTimer()
    // A driver may answer a cancel with an error of its own, which is no answer for those who still wait.
    const isRetried = isRestarting && outcome._tag !== 'Completed'
    if (isRetried) this.postponeAllBut()
    super.end(isRetried ? Outcome.cancelled : outcome, starter)
    if (isUnwanted) reportUnwanted(runtime, outcome)
  }

  /** Sets the timer that suits the callers that there now are. */
  private review(): void {
    if (!this.fiber || this.leaving) return
    const isInTheWay = this.next?.first !== undefined
    if (this.current.first) this.setTimer(isInTheWay ? this.timeLeft() : Infinity, () => this.restart())
    else if (isInTheWay || this.isStale) this.restart()
  }

  private restart(): void {
    if (this.timeLeft() <= 0) this.patience *= 2
    this.setTimer()
    this.isRestarting = true
    this.leaving = { resume: () => undefined }
    this.fiber?.cancel()
  }

  private timeLeft(): number {
    return this.startedAt + this.patience - this.runtime.monotonic()
  }

  private setTimer(ms: number = Infinity, task?: () => void): void {
    this.clearTimer?.()
    this.clearTimer = task && after(this.runtime, ms, task)
  }
}
