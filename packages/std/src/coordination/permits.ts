import { type Waiter, WaitList } from '@polyfx/async'
import { LinkedList, ListNode, wholeNumber } from '@polyfx/kernel'
import { done } from '@polyfx/monad-error'
import { type Contended, currentFiber, type Holder, holderOf } from '@polyfx/runtime'
import { Ticket } from './ticket'

const permitCount = /* @__PURE__ */ wholeNumber(0)

/** The error for a `count` that is no number of permits, if it is none. */
export const countError = (where: string, count: number): Error | undefined =>
  permitCount(where, 'the number of permits', count)

/** A Semaphore may count to millions, and a release searches the takers. */
const MAX_ACQUIRERS = 100

const isOwn = (taker: Holder | undefined, fiber = currentFiber()): boolean =>
  !!taker && taker.runState === fiber?.runState && (taker.id === fiber.id || isOwn(taker.awaitedBy))

/** One run of `withPermits`. Its ticket gives back whatever it has been granted. */
export class Holding extends ListNode {
  tookAtOnce = false
  ticket: Ticket<void> | undefined = undefined

  constructor(readonly fiber: Holder | undefined) {
    super()
  }
}

/** It has been granted if it is no longer listed. */
class Request extends Ticket<void> {
  constructor(
    waiter: Waiter<void>,
    public count: number,
    readonly waitsOn: string,
    readonly wants: Permits,
  ) {
    super(waiter)
  }

  /** The permits were counted out when it was granted. */
  claim(): void {}

  forfeit(): void {
    const held = this.isListed ? 0 : this.count
    this.count = 0
    this.leave()
    // Even with none to give back: a large request that leaves may let smaller ones through.
    this.wants.give(held)
  }
}

/** The state behind Semaphore. Requests are granted whole and in order, so a large one is never starved. */
export class Permits implements Contended {
  private readonly requests = new WaitList<void, Request>()
  /** For dumps: the runs of `withPermits`, and a fiber for each permit that was acquired, oldest first. */
  readonly holdings: LinkedList<Holding> = new LinkedList()
  private takers: Array<Holder | undefined> = []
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
    while (count-- > 0 && this.takers.length < MAX_ACQUIRERS) this.takers.push(holderOf(currentFiber()))
  }

  release(count: number): boolean {
    if (count > this.acquired) return false
    this.acquired -= count
    // A fiber most likely gives back its own permits. If it has none, the oldest are taken to be back.
    let left = count
    this.takers = this.takers.filter((taker) => !isOwn(taker) || left-- <= 0)
    while (this.takers.length > this.acquired) this.takers.shift()
    this.give(count)
    return true
  }

  holders(): Array<Holder | undefined> {
    return [
      ...this.takers,
      ...this.holdings.toArray().map(({ ticket, fiber }) => (ticket?.isListed ? undefined : fiber)),
    ]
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
