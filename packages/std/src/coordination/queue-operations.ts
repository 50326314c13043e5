import { type Async, WaitNode } from '@polyfx/async'
import { type Kind, requireInstance } from '@polyfx/functor'
import { limit } from '@polyfx/kernel'
import { badHandle, notA } from './bad-handle'
import type { Channel } from './channel'
import { channels } from './hidden-state'
import type { Queue } from './queue'
import { QueueShutdownError } from './queue-shutdown-error'
import { readFrom } from './read'

const channelOf = <A>(member: object): Channel<A> | undefined => channels.get(member) as Channel<A> | undefined

/**
 * Offers the items in order, and waits for room as `offer` does. After a cancel or a shutdown, those before it are
 * in the queue and the rest are not.
 */
export function offerAll<F, A>(F: Async<F>, queue: Queue<F, A>, items: Iterable<NoInfer<A>>): Kind<F, void> {
  requireInstance('offerAll', F, 'Async')
  if (!(Symbol.iterator in Object(items))) return notA(F, 'offerAll', 'an array or other iterable', items)
  return badHandle(F, 'offerAll', 'a Queue', queue, 'offer') ?? F.asUnit(F.traverse(items, (a) => queue.offer(a)))
}

/**
 * Waits for an item, and takes with it those that are there, up to `max` in all, which may be `Infinity`. Fails as
 * `take` does, and only with nothing taken. A cancelled one has removed nothing.
 */
export function takeUpTo<F, A>(F: Async<F>, queue: Queue<F, A>, max: number): Kind<F, A[]> {
  requireInstance('takeUpTo', F, 'Async')
  const error = limit(1)('takeUpTo', 'the number of items', max)
  if (error) return F.throwError(error)
  const channel = channelOf<A>(queue?.tryTake)
  if (!channel || channel !== channelOf(queue.take))
    return badHandle(F, 'takeUpTo', 'a Queue', queue, 'offer') ?? takeOneByOne(F, queue, max)
  // `map` is no step, so the batch is as safe in a race as one item is.
  return F.map(queue.take, (first) => {
    const batch = [first]
    while (batch.length < max && channel.canTake) batch.push(channel.takeNow())
    return batch
  })
}

/** `takeUpTo` for a queue of the user's own making. */
function takeOneByOne<F, A>(F: Async<F>, queue: Queue<F, A>, max: number): Kind<F, A[]> {
  const fill = (batch: A[]): Kind<F, A[]> =>
    batch.length >= max
      ? F.of(batch)
      : F.redeemWith(
          queue.tryTake,
          (error) => F.as(error instanceof QueueShutdownError ? F.unit : F.reportError(error), batch),
          (item) => (item._tag === 'None' ? F.of(batch) : (batch.push(item.value), fill(batch))),
        )
  return F.uncancellable((poll) => F.chain(poll(queue.take), (first) => fill([first])))
}

class Peeker<A> extends WaitNode<A> {
  get waitsOn(): string {
    return 'peek'
  }
}

/**
 * Gives the oldest item and leaves it in the queue, or waits for the next one. It can be cancelled, and fails as
 * `take` does. No member of a queue can do that, so its `take` or its `tryTake` must be one that polyfx made.
 */
export function peek<F, A>(F: Async<F>, queue: Queue<F, A>): Kind<F, A> {
  requireInstance('peek', F, 'Async')
  const channel = channelOf<A>(queue) ?? channelOf<A>(queue?.take) ?? channelOf<A>(queue?.tryTake)
  if (!channel) return notA(F, 'peek', 'a Queue that polyfx made, or a copy with the same take or tryTake', queue)
  return F.wait((waiter) => readFrom(channel, waiter, Peeker))
}
