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
 * Offers each of `items` to a {@link Queue} in order, and waits for room as `offer` does.
 *
 * If it is cancelled, or the queue is shut down, the items that it has offered so far stay in the queue, and the rest
 * are not added. It calls the queue's `offer`, so it works on a copy such as `{ ...queue, offer: logged }`.
 *
 * @example
 * ```ts
 * import { IO, type URI } from 'polyfx/io'
 * import { offerAll, Queue } from 'polyfx/std'
 *
 * const latest = await IO.runPromise(Queue.sliding<URI, string>(IO, 2))
 * await IO.runPromise(offerAll(IO, latest, ['a', 'b', 'c']))
 *
 * console.log(await IO.runPromise(IO.tupled(latest.take, latest.take))) // => [ 'b', 'c' ]
 * ```
 */
export function offerAll<F, A>(F: Async<F>, queue: Queue<F, A>, items: Iterable<NoInfer<A>>): Kind<F, void> {
  requireInstance('offerAll', F, 'Async')
  if (!(Symbol.iterator in Object(items))) return notA(F, 'offerAll', 'an array or other iterable', items)
  return badHandle(F, 'offerAll', 'a Queue', queue, 'offer') ?? F.asUnit(F.traverse(items, (a) => queue.offer(a)))
}

/**
 * Takes a batch from a {@link Queue}: it waits for one item, and returns up to `max` of those that are there.
 *
 * It does not wait for the batch to fill, and never returns an empty array. If it is cancelled, it has removed nothing.
 * It fails as `take` does, and then has taken nothing.
 *
 * `max` is a whole number from 1 up, or `Infinity` for all; another number fails with a `RangeError`. `queue` may be a
 * copy in which you have replaced members, or a queue of your own.
 *
 * @example
 * ```ts
 * import { IO, type URI } from 'polyfx/io'
 * import { offerAll, Queue, takeUpTo } from 'polyfx/std'
 *
 * const rows = await IO.runPromise(Queue.unbounded<URI, number>(IO))
 * await IO.runPromise(offerAll(IO, rows, [1, 2, 3]))
 *
 * const batch = takeUpTo(IO, rows, 2)
 * console.log(await IO.runPromise(IO.tupled(batch, batch))) // => [ [ 1, 2 ], [ 3 ] ]
 * ```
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
 * Returns the oldest item of a {@link Queue} without removing it, and waits if there is none.
 *
 * The wait can be cancelled, and it fails as `take` does. Another consumer may take the item before you do.
 *
 * `queue` must be one that polyfx made, or a copy that has kept the original `take` or `tryTake`. With any other,
 * `peek` fails with a `TypeError`.
 *
 * @example
 * ```ts
 * import { IO, type URI } from 'polyfx/io'
 * import { offerAll, peek, Queue } from 'polyfx/std'
 *
 * const outbox = await IO.runPromise(Queue.unbounded<URI, string>(IO))
 * await IO.runPromise(offerAll(IO, outbox, ['first', 'second']))
 *
 * console.log('next to send:', await IO.runPromise(peek(IO, outbox))) // => next to send: first
 * console.log(await IO.runPromise(outbox.size)) // => 2
 * ```
 */
export function peek<F, A>(F: Async<F>, queue: Queue<F, A>): Kind<F, A> {
  requireInstance('peek', F, 'Async')
  const channel = channelOf<A>(queue) ?? channelOf<A>(queue?.take) ?? channelOf<A>(queue?.tryTake)
  if (!channel) return notA(F, 'peek', 'a Queue that polyfx made, or a copy with the same take or tryTake', queue)
  return F.wait((waiter) => readFrom(channel, waiter, Peeker))
}
