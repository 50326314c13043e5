/*
 * The state behind RateLimiter.
 *
 * Starts have slots, `per / limit` apart, and `slot` is the next one. A call takes as many as it costs. Only the first
 * in line has a timer or is awake. It takes its slots in the step that starts its effect, and then calls the next, so a
 * cancel never uses one.
 *
 * Real timers are late, by more than a whole slot at high rates. Counting each slot from the last start would add up
 * all that lateness. So for a moment after a late timer, the slots that it missed may still be used. The record of
 * starts then sees to it that catching up never puts too many into one period.
 */
import { type Runtime, type Waiter, WaitList } from '@polyfx/async'
import { Deque } from '@polyfx/kernel'
import { done } from '@polyfx/monad-error'
import { Ticket } from '../coordination/ticket'

/** The most lateness that is made up for, and for how long it may be. A longer stall must not end in a flood. */
const CATCH_UP_MS = 50
/** Sums of fractional intervals are off by about this much at most, which is no reason to set a timer. */
const ROUNDING_MS = 1e-6

class Turn extends Ticket<void> {
  constructor(
    waiter: Waiter<void>,
    readonly runtime: Runtime,
    readonly cost: number,
    private readonly state: RateLimiterState,
  ) {
    super(waiter)
  }

  get waitsOn(): string {
    return 'RateLimiter.run'
  }

  claim(): void {
    this.state.claim(this)
  }

  forfeit(): void {
    if (this.isListed) this.state.forfeit(this)
  }
}

/** The fibers that wait to start, and the times at which they may. Each method is one synchronous step. */
export class RateLimiterState {
  private readonly line = new WaitList<void, Turn>()
  /** The starts within the last `per`, and the sum of their costs. */
  private readonly starts = new Deque<{ readonly at: number; readonly cost: number }>()
  private spent = 0
  private slot = -Infinity
  /** The time that the first in line has had to wait for. */
  private awaited: number | undefined = undefined
  private clearTimer: (() => void) | undefined = undefined
  private lateBy = 0
  private lateAt = -Infinity

  constructor(
    private readonly limit: number,
    private readonly per: number,
    private readonly burst: number,
  ) {}

  /** The most that any period may hold, and so the most that one call can cost. */
  get capacity(): number {
    return this.limit + this.burst - 1
  }

  join(waiter: Waiter<void>, runtime: Runtime, cost: number): Ticket<void> {
    const turn = this.line.add(new Turn(waiter, runtime, cost, this))
    if (turn === this.line.first) this.callFirst()
    return turn
  }

  claim(turn: Turn): void {
    const now = turn.runtime.monotonic()
    if (this.awaited !== undefined) {
      this.lateBy = Math.min(now - this.awaited, CATCH_UP_MS)
      this.lateAt = now
    }
    const credit = now - this.lateAt <= CATCH_UP_MS ? this.lateBy : 0
    this.slot = Math.max(this.slot, now - credit) + (turn.cost * this.per) / this.limit
    this.starts.push({ at: now, cost: turn.cost })
    this.spent += turn.cost
    this.forfeit(turn)
  }

  forfeit(turn: Turn): void {
    const wasFirst = turn === this.line.first
    turn.leave()
    if (!wasFirst) return
    this.clearTimer?.()
    this.clearTimer = this.awaited = undefined
    this.callFirst()
  }

  private callFirst(): void {
    const turn = this.line.first
    if (!turn) return
    const now = turn.runtime.monotonic()
    const due = this.earliestStart(now, turn.cost)
    this.clearTimer = undefined
    if (due <= now) return turn.waiter.resume(done)
    this.awaited = due
    // It asks again, as a timer can be early too.
    this.clearTimer = turn.runtime.setTimer(due - now, () => this.callFirst())
  }

  /** When a call of `cost` may start. If the period is too full for it, the time to look again. */
  private earliestStart(now: number, cost: number): number {
    const { starts, limit, per, burst } = this
    while (starts.size > 0 && starts.first.at + per <= now) this.spent -= starts.shift().cost
    const paced = this.slot - ((burst - 1) * per) / limit
    return Math.max(
      paced - now > ROUNDING_MS ? paced : now,
      this.spent + cost <= this.capacity ? now : starts.first.at + per,
    )
  }
}
