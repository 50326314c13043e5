import { type Waiter, WaitList } from '@polyfx/async'
import { wholeNumber } from '@polyfx/kernel'
import { done } from '@polyfx/monad-error'
import { PermitHolders } from './permit-holders'
import { Ticket } from './ticket'

const permitCount = /* @__PURE__ */ wholeNumber(0)

/** The error for a `count` that is no number of permits, if it is none. */
export const countError = (where: string, count: number): Error | undefined =>
  permitCount(where, 'the number of permits', count)

/** It has been granted if it is no longer listed. */
class Request extends Ticket<void> {
  constructor(
    waiter: Waiter<void>,
    public count: number,
    readonly waitsOn: string,
    private readonly permits: Permits,
  ) {
    super(waiter)
  }

  get wants(): PermitHolders {
    return this.permits.holders
  }

  /** The permits were counted out when it was granted. */
  claim(): void {}

  forfeit(): void {
    const held = this.isListed ? 0 : this.count
    this.count = 0
    this.leave()
    // Even with none to give back: a large request that leaves may let smaller ones through.
    this.permits.give(held)
  }
}

/** The state behind Semaphore. Requests are granted whole and in order, so a large one is never starved. */
export class Permits {
  private readonly requests = new WaitList<void, Request>()
  readonly holders: PermitHolders = new PermitHolders()
  free: number
  /** The permits that a release may give back. Those of `withPermits` are not among them. */
  acquired = 0

  constructor(private readonly total: number) {
    this.free = total
  }

  /** The error for a `count` that could never be granted, if it is one. */
  refusal(where: string, count: number): Error | undefined {
    return (
      countError(where, count) ??
      (count > this.total
        ? new RangeError(`${where}: asked for ${count} of ${this.total} permits, so it would wait forever`)
        : undefined)
    )
  }

  tryAcquire(count: number): boolean {
    const taken = this.tryTake(count)
    if (taken) this.keepOut(count)
    return taken
  }

  /** Notes that the running fiber has acquired permits, which it had taken. */
  keepOut(count: number): void {
    this.acquired += count
    this.holders.onAcquire(count)
  }

  release(count: number): boolean {
    if (count > this.acquired) return false
    this.acquired -= count
    this.holders.onRelease(count, this.acquired)
    this.give(count)
    return true
  }

  tryTake(count: number): boolean {
    if (count > this.free || this.requests.first) return false
    this.free -= count
    return true
  }

  join(waiter: Waiter<void>, count: number, where: string): Ticket<void> {
    const request = this.requests.add(new Request(waiter, count, where, this))
    this.give(0)
    return request
  }

  give(count: number): void {
    this.free += count
    for (let next = this.requests.first; next && next.count <= this.free; next = this.requests.first) {
      this.free -= next.count
      next.answer(done)
    }
  }
}
