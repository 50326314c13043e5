/*
 * The lookups of one key of a Cache. They never overlap, so one that hangs is in the way of every later caller.
 *
 * - One that has lost its last caller goes on for `graceMs`, unless it is out of date.
 * - One that has used up its `patience` is cancelled once it does harm: when a caller gives up on it, or when it is out
 *   of date and others wait behind it. Its callers then wait for the next.
 * - One that would wait for itself gets an error.
 */
import type { Canceller, Runtime, Waiter } from '@polyfx/async'
import { type Caller, type Keeper, SingleFlight, type Supervisor } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { currentFiber, type FiberContext } from '@polyfx/runtime'
import { after, PATIENCE_MS, reportUnwanted } from './patience'

/** The lookups under way, by their fibers. */
const running = /* @__PURE__ */ new WeakMap<object, Lookups<unknown, unknown>>()

/** For each caller that a lookup cannot end without, that lookup. */
const askers = /* @__PURE__ */ new WeakMap<object, Lookups<unknown, unknown>>()

/** The lookup that cannot end before `fiber` goes on. Under a `timeout` or a `race` there is another way out. */
function lookupNeeding(fiber: FiberContext<unknown> | undefined): Lookups<unknown, unknown> | undefined {
  while (fiber?.awaitedBy && ['parTraverse', 'stuckMs'].includes(fiber.awaitedBy.wait?.waitsOn as string)) {
    fiber = fiber.awaitedBy
  }
  return fiber && running.get(fiber)
}

/** The callers of one key, and the lookup that they wait for. */
export class Lookups<F, V> extends SingleFlight<F, V> {
  private patience = PATIENCE_MS
  private startedAt = 0
  private isRestarting = false
  /** Of the grace if there is no caller, and otherwise of the patience. */
  private clearTimer: (() => void) | undefined = undefined

  constructor(
    keeper: Keeper<V>,
    private readonly graceMs: number,
    private runtime: Runtime,
  ) {
    super(keeper)
  }

  override join(
    waiter: Waiter<V>,
    supervisor: Supervisor<F>,
    fa: Kind<F, V>,
    where: string,
    afresh = false,
  ): Canceller {
    const asker = lookupNeeding(currentFiber())
    if (asker && this.fiber && asker.isAwaitedBy(this as Lookups<unknown, unknown>)) {
      throw new Error(`${where}: a lookup asked for its own key, itself or through others, and would wait for ever`)
    }
    // With a grace, callers who come and go one by one can keep a hung lookup alive too.
    const isHung = this.fiber !== undefined && !this.current.first && this.timeLeft() <= 0
    const caller = super.join(waiter, supervisor, fa, where, afresh || isHung)
    if (asker) askers.set(caller, asker)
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
      if (caller.isListed && caller.waitsOn === 'Cache.get') caller.answer(Outcome.completed(value))
    }
    this.review()
  }

  protected override start(starter: Caller<F, V>): void {
    this.runtime = starter.supervisor.runtime
    this.startedAt = this.runtime.monotonic()
    super.start(starter)
    running.set(this.fiber as Canceller, this as Lookups<unknown, unknown>)
  }

  protected override end(outcome: Outcome<V>, starter: Caller<F, V>): void {
    const { current, leaving, isRestarting, runtime } = this
    const isUnwanted = !current.first && (!leaving || isRestarting)
    this.isRestarting = false
    this.setTimer()
    if (isRestarting && outcome._tag === 'Cancelled') this.postponeAllBut()
    super.end(outcome, starter)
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

  /** Whether the lookup of `other` cannot end before this one has. */
  private isAwaitedBy(other: Lookups<unknown, unknown>): boolean {
    const found = new Set([this as Lookups<unknown, unknown>])
    for (const { current, next } of found) {
      for (const caller of [...current.toArray(), ...(next?.toArray() ?? [])]) {
        const asker = askers.get(caller)
        if (asker) found.add(asker)
      }
    }
    return found.has(other)
  }
}
