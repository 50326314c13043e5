import type { Waiter } from '@polyfx/async'
import { Ticket } from './ticket'
import { done, WaitList } from './wait-list'

class Request extends Ticket<void> {
  granted = false

  constructor(
    waiter: Waiter<void>,
    readonly count: number,
    private readonly permits: Permits,
  ) {
    super(waiter)
  }

  /** The permits were counted out when it was granted. */
  claim(): void {}

  forfeit(): void {
    const held = this.granted ? this.count : 0
    this.granted = false
    this.leave()
    // Even with none to give back: a large request that leaves may let smaller ones through.
    this.permits.give(held)
  }
}

/** The state behind Semaphore. Requests are granted whole and in order, so a large one is never starved. */
export class Permits {
  private readonly requests = new WaitList<void, Request>()

  constructor(public free: number) {}

  tryTake(count: number): boolean {
    if (count > this.free || this.requests.first) return false
    this.free -= count
    return true
  }

  join(waiter: Waiter<void>, count: number): Ticket<void> {
    const request = this.requests.add(new Request(waiter, count, this))
    this.give(0)
    return request
  }

  give(count: number): void {
    this.free += count
    for (let next = this.requests.first; next && next.count <= this.free; next = this.requests.first) {
      this.free -= next.count
      next.granted = true
      next.answer(done)
    }
  }
}
