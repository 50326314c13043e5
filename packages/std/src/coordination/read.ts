import { type Canceller, type Waiter, WaitList, type WaitNode } from '@polyfx/async'
import { Outcome } from '@polyfx/monad-error'
import { type Channel, drained } from './channel'

/** Answers `waiter` with the oldest item of `channel`, or else with the next to come, and leaves the item there. */
export function readFrom<A>(channel: Channel<A>, waiter: Waiter<A>, Node: typeof WaitNode<A>): Canceller | void {
  const { stock, offerers } = channel
  if (stock.size > 0) return waiter.resume(Outcome.completed(stock.first))
  if (offerers.first) return waiter.resume(Outcome.completed(offerers.first.item))
  if (channel.isSpent) throw drained('peek')
  return (channel.readers ??= new WaitList()).add(new Node(waiter))
}
