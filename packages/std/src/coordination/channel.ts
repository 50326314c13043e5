/*
 * The state behind Queue, MVar and each subscription to a Topic.
 *
 * The items, oldest first, are `promised`, then `stock`, then those of the waiting offerers.
 *
 * - `promised` holds one item for each taker in line, as far as they go. So while a taker has none, there is no
 *   stock and no offerer, and a newcomer can never take what a waiter is due.
 * - Only the first taker is awake. It wakes the next as it leaves, which serves them in order on any scheduler.
 * - Offerers wait only while the stock is full. It is over capacity only when takers have forfeited their items.
 */
import { type Canceller, type Waiter, WaitList } from '@polyfx/async'
import { Deque } from '@polyfx/kernel'
import { done, Outcome } from '@polyfx/monad-error'
import type { Option } from 'fp-ts/Option'
import { Offerer, Taker } from './channel-waiters'
import { none, some } from './option'
import { QueueShutdownError } from './queue-shutdown-error'

/** What an offer does when there is no room: wait, drop the oldest item, or drop its own. */
export type Overflow = 'wait' | 'slide' | 'drop'

const refused = (where: string): Error => new QueueShutdownError(`${where}: the queue is shut down`)

/** The failure of `where` when no item is left or will come. */
export const drained = (where: string): Error => new QueueShutdownError(`${where}: the queue is shut down and empty`)

/** Items, and the fibers that wait to add or remove them. Each method is one synchronous step. */
export class Channel<A> {
  readonly stock: Deque<A> = new Deque()
  readonly promised: Deque<A> = new Deque()
  private readonly takers = new WaitList<void, Taker<A>>()
  readonly offerers: WaitList<void, Offerer<A>> = new WaitList()
  /** Those who wait to see the next item without taking it. The first of them makes the list. */
  readers: WaitList<A> | undefined = undefined
  closed = false
  takerCount = 0

  /** @param onRoom Is called after each step that may have made `isFull` false. */
  constructor(
    readonly name: 'Queue' | 'MVar',
    private readonly capacity: number,
    private readonly overflow: Overflow,
    private readonly onRoom?: () => void,
  ) {}

  get isFull(): boolean {
    return this.promised.size === this.takerCount && this.stock.size >= this.capacity
  }

  get isSpent(): boolean {
    return this.closed && this.promised.size + this.stock.size === 0
  }

  get canTake(): boolean {
    return this.stock.size > 0 || this.offerers.first !== undefined
  }

  /** What a full channel drops is pushed on `discarded`. */
  offer(item: A, waiter: Waiter<void>, discarded?: A[], Node: typeof Offerer<A> = Offerer): Canceller | void {
    if (this.closed) return waiter.resume(Outcome.failed(refused('Queue.offer')))
    if (!this.accept(item, discarded)) {
      if (this.overflow === 'wait') return this.offerers.add(new Node(waiter, this.show(item)))
      discarded?.push(item)
    }
    waiter.resume(done)
  }

  tryOffer(item: A, discarded?: A[]): boolean {
    if (this.closed) throw refused('Queue.tryOffer')
    return this.accept(item, discarded)
  }

  /** Call it only if `canTake`. */
  takeNow(): A {
    const offerer = this.admit()
    const item = this.stock.shift()
    offerer?.waiter.resume(done)
    this.onRoom?.()
    return item
  }

  tryTake(): Option<A> {
    if (this.canTake) return some(this.takeNow())
    if (this.isSpent) throw drained('Queue.tryTake')
    return none
  }

  join(waiter: Waiter<void>): Taker<A> {
    const taker = this.takers.add(new Taker(waiter, this))
    this.takerCount++
    const offerer = this.admit()
    if (this.stock.size > 0) this.promised.push(this.stock.shift())
    this.wakeFirstTaker()
    offerer?.waiter.resume(done)
    this.onRoom?.()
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
    if (this.promised.size > --this.takerCount) this.stock.unshift(this.show(this.promised.pop()))
    this.wakeFirstTaker()
  }

  shutdown(): void {
    this.closed = true
    this.offerers.failEach(() => refused('Queue.offer'))
    this.wakeFirstTaker()
    this.onRoom?.()
  }

  private accept(item: A, discarded?: A[]): boolean {
    const { stock } = this
    if (this.promised.size < this.takerCount) {
      this.promised.push(item)
      this.wakeFirstTaker()
    } else {
      if (stock.size >= this.capacity && this.overflow !== 'slide') return false
      while (stock.size >= this.capacity) {
        const oldest = stock.shift()
        discarded?.push(oldest)
      }
      stock.push(item)
    }
    this.show(item)
    return true
  }

  show(item: A): A {
    this.readers?.answerAll(Outcome.completed(item))
    return item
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
  wakeFirstTaker(): void {
    if (this.promised.size > 0 || this.closed) this.takers.first?.waiter.resume(done)
    if (this.isSpent) this.readers?.failEach(() => drained('peek'))
  }
}
