import { LinkedList, ListNode } from '@polyfx/kernel'
import { type Contended, currentFiber, type Holder, holderOf } from '@polyfx/runtime'
import type { Ticket } from './ticket'

/** A Semaphore may count to millions, and a release searches these. */
const MAX_TAKERS = 100

/** One run of `withPermits`. Its ticket gives back whatever it has been granted. */
export class Holding extends ListNode {
  readonly fiber: Holder | undefined = currentFiber()
  tookAtOnce = false
  ticket: Ticket<void> | undefined = undefined
}

/** Who has the permits of a Semaphore, for dumps. */
export class PermitHolders extends LinkedList<Holding> implements Contended {
  /** A fiber for each permit that was acquired, oldest first. */
  private readonly takers: Array<Holder | undefined> = []

  onAcquire(count: number): void {
    const { takers } = this
    while (count-- > 0 && takers.length < MAX_TAKERS) takers.push(holderOf(currentFiber()))
  }

  /** A fiber most likely gives back its own permits. If it has none, the oldest are taken to be back. */
  onRelease(count: number, stillOut: number): void {
    const { takers } = this
    const fiber = currentFiber()
    const isOwn = (taker: Holder | undefined): boolean =>
      taker !== undefined && taker.runState === fiber?.runState && (taker.id === fiber.id || isOwn(taker.awaitedBy))
    for (let i = takers.length; count > 0 && i-- > 0;) if (isOwn(takers[i])) count -= takers.splice(i, 1).length
    while (takers.length > stillOut) takers.shift()
  }

  holders(): Array<Holder | undefined> {
    return [...this.takers, ...this.toArray().map(({ ticket, fiber }) => (ticket?.isListed ? undefined : fiber))]
  }
}
