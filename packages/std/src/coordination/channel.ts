/*
 * The state behind Queue and MVar.
 *
 * The items, oldest first, are `promised`, then `stock`, then those of the waiting offerers.
 *
 * - `promised` holds one item for each taker in line, as far as they go. So while a taker has none, there is no
 *   stock and no offerer, and a newcomer can never take what a waiter is due.
 * - Only the first taker is awake. It wakes the next as it leaves, which serves them in order on any scheduler.
 * - Offerers wait only while the stock is full. It is over capacity only when takers have forfeited their items.
 */
import type { Async, Canceller, Waiter } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import type { Option } from 'fp-ts/Option'
import { Deque } from './deque'
import { none, some } from './option'
import { QueueShutdownError } from './queue-shutdown-error'
import { Ticket, waitInLine } from './ticket'
import { done, WaitList, WaitNode } from './wait-list'

/** What an offer does when there is no room: wait, drop the oldest item, or drop its own. */
export type Overflow = 'wait' | 'slide' | 'drop'

class Offerer<A> extends WaitNode<void> {
  constructor(
    waiter: Waiter<void>,
    readonly item: A,
  ) {
    super(waiter)
  }
}

class Taker<A> extends Ticket<A> {
  constructor(
    waiter: Waiter<void>,
    private readonly channel: Channel<A>,
  ) {
    super(waiter)
  }

  claim(): A {
    return this.channel.claim(this)
  }

  forfeit(): void {
    if (this.isListed) this.channel.forfeit(this)
  }
}

const refused = (where: string): Error => new QueueShutdownError(`${where}: the queue is shut down`)
const drained = (where: string): Error => new QueueShutdownError(`${where}: the queue is shut down and empty`)

/** Items, and the fibers that wait to add or remove them. Each method is one synchronous step. */
export class Channel<A> {
  readonly stock: Deque<A> = new Deque()
  private readonly promised = new Deque<A>()
  private readonly takers = new WaitList<void, Taker<A>>()
  private readonly offerers = new WaitList<void, Offerer<A>>()
  private takerCount = 0
  private closed = false

  /** @param onItem Hears of each item that is accepted without a wait, or that a taker forfeits to the stock. */
  constructor(
    private readonly capacity: number,
    private readonly overflow: Overflow,
    private readonly onItem?: (item: A) => void,
  ) {}

  get canTake(): boolean {
    return this.stock.size > 0 || this.offerers.first !== undefined
  }

  offer(item: A, waiter: Waiter<void>): Canceller | void {
    if (this.closed) return waiter.resume(Outcome.failed(refused('Queue.offer')))
    if (this.accept(item) || this.overflow === 'drop') return waiter.resume(done)
    return this.offerers.add(new Offerer(waiter, item))
  }

  tryOffer(item: A): boolean {
    if (this.closed) throw refused('Queue.tryOffer')
    return this.accept(item)
  }

  /** Call it only if `canTake`. */
  takeNow(): A {
    const offerer = this.admit()
    const item = this.stock.shift()
    offerer?.waiter.resume(done)
    return item
  }

  tryTake(): Option<A> {
    if (this.canTake) return some(this.takeNow())
    if (this.closed && this.promised.size === 0) throw drained('Queue.tryTake')
    return none
  }

  join(waiter: Waiter<void>): Ticket<A> {
    const taker = this.takers.add(new Taker(waiter, this))
    this.takerCount++
    const offerer = this.admit()
    if (this.stock.size > 0) this.promised.push(this.stock.shift())
    this.wakeFirstTaker()
    offerer?.waiter.resume(done)
    return taker
  }

  claim(taker: Taker<A>): A {
    taker.leave()
    this.takerCount--
    const served = this.promised.size > 0
    const item = served ? this.promised.shift() : undefined
    this.wakeFirstTaker()
    if (!served) throw drained('Queue.take')
    return item as A
  }

  forfeit(taker: Taker<A>): void {
    taker.leave()
    if (this.promised.size > --this.takerCount) {
      this.stock.unshift(this.promised.pop())
      this.onItem?.(this.stock.first)
    }
    this.wakeFirstTaker()
  }

  shutdown(): void {
    this.closed = true
    if (this.offerers.first) this.offerers.answerAll(Outcome.failed(refused('Queue.offer')))
    this.wakeFirstTaker()
  }

  private accept(item: A): boolean {
    const { stock } = this
    if (this.promised.size < this.takerCount) {
      this.promised.push(item)
      this.wakeFirstTaker()
    } else {
      if (stock.size >= this.capacity && this.overflow !== 'slide') return false
      while (stock.size >= this.capacity) stock.shift()
      stock.push(item)
    }
    this.onItem?.(item)
    return true
  }

  /** Before an item leaves the stock: lets in the offerer, if any, for whom that makes room. The caller resumes it. */
  private admit(): Offerer<A> | undefined {
    const offerer = this.offerers.first
    if (!offerer || this.stock.size > this.capacity) return undefined
    offerer.leave()
    this.stock.push(offerer.item)
    return offerer
  }

  /** To wake one that is already awake does nothing. */
  private wakeFirstTaker(): void {
    if (this.promised.size > 0 || this.closed) this.takers.first?.waiter.resume(done)
  }
}

/** The effect that takes from `channel`. No cancel point follows the removal of the item. */
export function takeFrom<F, A>(F: Async<F>, channel: Channel<A>): Kind<F, A> {
  const join = (waiter: Waiter<void>): Ticket<A> => channel.join(waiter)
  return F.defer(() => (channel.canTake ? F.of(channel.takeNow()) : waitInLine(F, join)))
}
