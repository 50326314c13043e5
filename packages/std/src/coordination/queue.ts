import type { Async } from '@polyfx/async'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { callback, optional, optionsError, wholeNumber } from '@polyfx/kernel'
import type { Option } from 'fp-ts/Option'
import { Channel, type Overflow } from './channel'
import { takeFrom } from './channel-waiters'
import { channels } from './hidden-state'

/** Passes items between fibers, first in, first out. Waiters are served in order of arrival. */
export interface Queue<F, A> {
  /**
   * Adds an item. Only a full bounded queue makes it wait, and a cancelled offer has added nothing. Fails with a
   * `QueueShutdownError` after `shutdown`.
   */
  readonly offer: (item: A) => Kind<F, void>
  /**
   * Removes the oldest item, and waits if there is none. A cancelled take has removed nothing. Fails with a
   * `QueueShutdownError` once the queue is shut down and empty.
   */
  readonly take: Kind<F, A>
  /** Adds an item if that needs no wait, and says whether it did. Fails as `offer` does. */
  readonly tryOffer: (item: A) => Kind<F, boolean>
  /** Removes the oldest item that no waiting taker is due, if there is one. Never waits. Fails as `take` does. */
  readonly tryTake: Kind<F, Option<A>>
  /** How many items it holds, apart from those due to waiting takers. Never fails or waits. */
  readonly size: Kind<F, number>
  /** Refuses waiting and later offers. Takers get what is left, and then fail. Never fails or waits. */
  readonly shutdown: Kind<F, void>
}

/** The options of a sliding or dropping queue. */
export interface DiscardOptions<F, A> {
  /**
   * Gets each item that the queue drops. The offer runs the effect to its end, uncancellably, and a failure of it is
   * reported. An item for which `tryOffer` gives `false` is still the caller's, and does not come here.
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

/** Makes queues. Each run makes a new one. A capacity out of range fails with a `RangeError`. */
export const Queue: {
  /** When it is full, `offer` waits. With a capacity of 0, each offer waits for a taker. */
  readonly bounded: <F, A>(F: Async<F>, capacity: number) => Kind<F, Queue<F, A>>
  /** It is never full. */
  readonly unbounded: <F, A>(F: Async<F>) => Kind<F, Queue<F, A>>
  /** When it is full, `offer` drops the oldest item. The capacity is at least 1. */
  readonly sliding: <F, A>(F: Async<F>, capacity: number, options?: DiscardOptions<F, A>) => Kind<F, Queue<F, A>>
  /** When it is full, `offer` drops the new item. The capacity is at least 1. */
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
