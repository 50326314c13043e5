import { type Async, type Waiter, WaitNode } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import { Ticket, waitInLine } from './ticket'

/** What a taker needs of its channel. */
interface Source<A> {
  readonly name: string
  readonly canTake: boolean
  takeNow(): A
  join(waiter: Waiter<void>): Taker<A>
  claim(taker: Taker<A>): A
  forfeit(taker: Taker<A>): void
}

/** A fiber that waits for room for its item. */
export class Offerer<A> extends WaitNode<void> {
  constructor(
    waiter: Waiter<void>,
    readonly item: A,
  ) {
    super(waiter)
  }

  get waitsOn(): string {
    return 'Queue.offer'
  }
}

/** A fiber that waits for an item. */
export class Taker<A> extends Ticket<A> {
  constructor(
    waiter: Waiter<void>,
    private readonly channel: Source<A>,
  ) {
    super(waiter)
  }

  get waitsOn(): string {
    return `${this.channel.name}.take`
  }

  claim(): A {
    return this.channel.claim(this)
  }

  forfeit(): void {
    if (this.isListed) this.channel.forfeit(this)
  }
}

/** The effect that takes from `channel`. No cancel point follows the removal of the item. */
export function takeFrom<F, A>(F: Async<F>, channel: Source<A>): Kind<F, A> {
  const join = (waiter: Waiter<void>): Ticket<A> => channel.join(waiter)
  return F.defer(() => (channel.canTake ? F.of(channel.takeNow()) : waitInLine(F, join)))
}
