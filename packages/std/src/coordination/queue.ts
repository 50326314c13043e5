import type { Async } from '@polyfx/async'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { callback, optional, optionsError, wholeNumber } from '@polyfx/kernel'
import type { Option } from 'fp-ts/Option'
import { Channel, type Overflow } from './channel'
import { takeFrom } from './channel-waiters'
import { channels } from './hidden-state'

/**
 * Passes items from producers to consumers, first in, first out.
 *
 * Each item goes to one taker; to give it to all, use a `Topic`. Waiters are served in order of arrival. The members
 * work when destructured. `offerAll`, `takeUpTo`, `peek` and `Stream.fromQueue` work on a queue too.
 *
 * A cancelled `offer` has added nothing, and a cancelled `take` has removed nothing. See `take` for what that means in
 * a race or a timeout.
 *
 * If workers offer to the queue that they take from, as a crawler's do, an offer must not wait: if every worker did,
 * none would be left to take. Use `Queue.unbounded`, or `tryOffer`.
 *
 * @example
 * ```ts
 * import { IO, type URI } from 'polyfx/io'
 * import { offerAll, Queue } from 'polyfx/std'
 * import { Stream } from 'polyfx/stream'
 *
 * const queue = await IO.runPromise(Queue.bounded<URI, number>(IO, 2))
 *
 * // The producer waits whenever it is two items ahead.
 * const producer = IO.guarantee(offerAll(IO, queue, [1, 2, 3, 4, 5]), queue.shutdown)
 * const consumer = Stream.fromQueue(IO, queue).fold(0, (sum, n) => sum + n)
 *
 * const [, sum] = await IO.runPromise(IO.parTupled(producer, consumer))
 * console.log(sum) // => 15
 * ```
 */
export interface Queue<F, A> {
  /**
   * Adds an item. It waits only if the queue is bounded and full, and a cancelled `offer` has added nothing. Fails with
   * a `QueueShutdownError` after `shutdown`.
   */
  readonly offer: (item: A) => Kind<F, void>
  /**
   * Removes and returns the oldest item, and waits if there is none. Fails with a `QueueShutdownError` once the queue
   * is shut down and empty.
   *
   * A cancelled `take` has removed nothing. If it is cancelled just as an item arrives for it, the item goes to the
   * next taker, or back to the front of the queue. So `F.timeout(queue.take, ms)`, however deeply nested,
   * `F.race(queue.take, other)` and `F.race(first.take, second.take)` lose no item.
   *
   * - A race with a `timeout` inside each side **can lose an item**: both sides can finish, and the loser's result is
   *   dropped. Put one `timeout` around the race.
   * - Once `take` has returned an item, a cancel can come before your next step. To handle the item in any case, write
   *   `F.uncancellable((poll) => F.chain(poll(queue.take), handle))`.
   * - An item that goes back is kept even if the queue has filled up meanwhile, so for a time the queue can hold more
   *   than its capacity. Another consumer may also have taken a later item by then.
   */
  readonly take: Kind<F, A>
  /**
   * Adds an item without waiting, and returns whether it did. That is `false` on a full bounded or dropping queue, and
   * always `true` on a sliding or unbounded one. Fails with a `QueueShutdownError` after `shutdown`.
   */
  readonly tryOffer: (item: A) => Kind<F, boolean>
  /**
   * Removes the oldest item and returns `Some` of it, or returns `None` if there is none. It never waits, and never
   * takes an item that was set aside for a waiting taker. Fails as `take` does.
   */
  readonly tryTake: Kind<F, Option<A>>
  /**
   * How many items the queue holds. Never fails or waits.
   *
   * An item that is offered while a taker waits is set aside for that taker. It counts neither here nor towards the
   * capacity.
   */
  readonly size: Kind<F, number>
  /**
   * Says that no more items will come. Never fails or waits.
   *
   * Offers that are waiting, and all later ones, fail with a `QueueShutdownError`. Takers get the items that are left,
   * and then fail likewise. A `Stream.fromQueue` ends there without a failure.
   */
  readonly shutdown: Kind<F, void>
}

/** The options of a sliding or dropping queue. */
export interface DiscardOptions<F, A> {
  /**
   * Is called with each item that the queue drops, and returns an effect, such as one that counts or closes the item.
   *
   * The offer that caused the drop runs that effect to its end, even if it is cancelled. A failure of it goes to
   * `reportError`. An item for which `tryOffer` returns `false` is still the caller's, and does not come here.
   */
  readonly onDiscard?: ((item: A) => Kind<F, unknown>) | undefined
}

/** The members of a queue over `channel`. */
export function queueOver<F, A>(F: Async<F>, channel: Channel<A>, options?: DiscardOptions<F, A>): Queue<F, A> {
  const { later, wait } = F
  const onDiscard = options?.onDiscard
  const discarding = <B>(add: (discarded?: A[]) => Kind<F, B>): Kind<F, B> =>
    onDiscard
      ? F.uncancellable((poll) => {
          const discarded: A[] = []
          const discard = (item: A): Kind<F, unknown> =>
            F.handleErrorWith(
              F.defer(() => guardsOf(F).returned('onDiscard', onDiscard, onDiscard(item))),
              F.reportError,
            )
          return F.tap(poll(add(discarded)), () => F.traverse(discarded, discard))
        })
      : add()
  const queue: Queue<F, A> = {
    offer: (item) => discarding((discarded) => wait((waiter) => channel.offer(item, waiter, discarded))),
    take: takeFrom(F, channel),
    tryOffer: (item) => discarding((discarded) => later(() => channel.tryOffer(item, discarded))),
    tryTake: later(() => channel.tryTake()),
    size: later(() => channel.stock.size),
    shutdown: later(() => channel.shutdown()),
  }
  for (const key of [queue, queue.take, queue.tryTake]) channels.set(key, channel as Channel<unknown>)
  return queue
}

function limited<F, A>(
  where: string,
  F: Async<F>,
  capacity: number,
  overflow: Overflow,
  options: DiscardOptions<F, A> = {},
): Kind<F, Queue<F, A>> {
  requireInstance(where, F, 'Async')
  const error =
    wholeNumber(overflow === 'wait' ? 0 : 1)(where, 'the capacity', capacity) ??
    optionsError(where, options, { onDiscard: optional(callback) })
  return error ? F.throwError(error) : F.later(() => queueOver(F, new Channel('Queue', capacity, overflow), options))
}

/** Effects that make a new `Queue` each time they are run. */
export const Queue: {
  /**
   * Makes a queue of up to `capacity` items, whose `offer` waits while it is full.
   *
   * It fails with a `RangeError` unless `capacity` is a whole number from 0 up. With 0, each offer waits until there is
   * a taker. If that taker is then cancelled, the item stays in the queue for the next.
   *
   * There is no item to infer the type from, so name it, here as for the other kinds: `Queue.bounded<F, Job>(F, 16)`,
   * or `const jobs: Queue<F, Job> = yield* $(Queue.bounded(F, 16))`.
   */
  readonly bounded: <F, A>(F: Async<F>, capacity: number) => Kind<F, Queue<F, A>>
  /** Makes a queue that is never full, so `offer` never waits. */
  readonly unbounded: <F, A>(F: Async<F>) => Kind<F, Queue<F, A>>
  /**
   * Makes a queue that keeps the newest `capacity` items: when it is full, `offer` drops the oldest. It fails with a
   * `RangeError` unless `capacity` is a whole number from 1 up.
   */
  readonly sliding: <F, A>(F: Async<F>, capacity: number, options?: DiscardOptions<F, A>) => Kind<F, Queue<F, A>>
  /**
   * Makes a queue that keeps the oldest `capacity` items: when it is full, `offer` drops the new one. It fails with a
   * `RangeError` unless `capacity` is a whole number from 1 up.
   */
  readonly dropping: <F, A>(F: Async<F>, capacity: number, options?: DiscardOptions<F, A>) => Kind<F, Queue<F, A>>
} = {
  bounded: (F, capacity) => limited('Queue.bounded', F, capacity, 'wait'),
  unbounded: (F) => {
    requireInstance('Queue.unbounded', F, 'Async')
    return F.later(() => queueOver(F, new Channel('Queue', Infinity, 'wait')))
  },
  sliding: (F, capacity, options) => limited('Queue.sliding', F, capacity, 'slide', options),
  dropping: (F, capacity, options) => limited('Queue.dropping', F, capacity, 'drop', options),
}
