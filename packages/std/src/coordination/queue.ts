import type { Async } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import type { Option } from 'fp-ts/Option'
import { Channel, type Overflow, takeFrom } from './channel'
import { requireInstance } from '../require-instance'
import { countError } from './misuse'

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

function make<F, A>(F: Async<F>, capacity: number, overflow: Overflow): Kind<F, Queue<F, A>> {
  const { later, wait } = F
  return later(() => {
    const channel = new Channel<A>(capacity, overflow)
    return {
      offer: (item) => wait((waiter) => channel.offer(item, waiter)),
      take: takeFrom(F, channel),
      tryOffer: (item) => later(() => channel.tryOffer(item)),
      tryTake: later(() => channel.tryTake()),
      size: later(() => channel.stock.size),
      shutdown: later(() => channel.shutdown()),
    }
  })
}

function limited<F, A>(where: string, F: Async<F>, capacity: number, overflow: Overflow): Kind<F, Queue<F, A>> {
  requireInstance(where, F, 'Async')
  const error = countError(where, 'the capacity', capacity, overflow === 'wait' ? 0 : 1)
  return error ? F.throwError(error) : make(F, capacity, overflow)
}

/** Makes queues. Each run makes a new one. A capacity out of range fails with a `RangeError`. */
export const Queue: {
  /** When it is full, `offer` waits. With a capacity of 0, each offer waits for a taker. */
  readonly bounded: <F, A>(F: Async<F>, capacity: number) => Kind<F, Queue<F, A>>
  /** It is never full. */
  readonly unbounded: <F, A>(F: Async<F>) => Kind<F, Queue<F, A>>
  /** When it is full, `offer` drops the oldest item. The capacity is at least 1. */
  readonly sliding: <F, A>(F: Async<F>, capacity: number) => Kind<F, Queue<F, A>>
  /** When it is full, `offer` drops the new item. The capacity is at least 1. */
  readonly dropping: <F, A>(F: Async<F>, capacity: number) => Kind<F, Queue<F, A>>
} = {
  bounded: (F, capacity) => limited('Queue.bounded', F, capacity, 'wait'),
  unbounded: (F) => {
    requireInstance('Queue.unbounded', F, 'Async')
    return make(F, Infinity, 'wait')
  },
  sliding: (F, capacity) => limited('Queue.sliding', F, capacity, 'slide'),
  dropping: (F, capacity) => limited('Queue.dropping', F, capacity, 'drop'),
}
