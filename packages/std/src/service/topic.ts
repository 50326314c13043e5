import type { Async } from '@polyfx/async'
import { type Kind, requireInstance } from '@polyfx/functor'
import { limit, oneOf, optionsError } from '@polyfx/kernel'
import type { Overflow } from '../coordination/channel'
import { type Queue, queueOver } from '../coordination/queue'
import { make } from '../resource/constructors'
import type { Resource } from '../resource/resource'
import { TopicState } from './topic-state'

/**
 * Hands each published item to every subscriber, and to all in the same order.
 *
 * A {@link Queue} gives an item to one taker. A topic has a queue for each subscriber, which gets what is published for
 * as long as it is subscribed. Nothing is kept for one that subscribes later; for the newest state, use a `StateCache`.
 *
 * {@link TopicOptions} say how far a subscriber may fall behind, and what happens then. The members work when
 * destructured.
 *
 * @example
 * ```ts
 * import { IO, type URI } from 'polyfx/io'
 * import { Topic } from 'polyfx/std'
 *
 * const program = IO.fx(function* ($) {
 *   const orders = yield* $(Topic.make<URI, string>(IO, { capacity: 16, whenFull: 'wait' }))
 *   const audit = yield* orders.subscribe.hold($)
 *   yield* $(orders.publish('order 1'))
 *
 *   const mail = yield* orders.subscribe.hold($) // Too late for order 1.
 *   yield* $(orders.publish('order 2'))
 *
 *   console.log(yield* $(IO.tupled(audit.take, audit.take))) // => [ 'order 1', 'order 2' ]
 *   console.log(yield* $(mail.take)) // => order 2
 * })
 *
 * await IO.runPromise(program)
 * ```
 */
export interface Topic<F, A> {
  /**
   * Adds an item to the queue of every subscriber. With no subscriber, the item is dropped.
   *
   * It waits only under `whenFull: 'wait'`, while some subscriber is full. The item reaches all subscribers in one
   * step, so a cancelled `publish` has reached none. Fails with a `QueueShutdownError` after `shutdown`.
   */
  readonly publish: (item: A) => Kind<F, void>
  /**
   * A Resource of a new queue, which gets the items that are published while the Resource is held.
   *
   * Read it with `take` or `Stream.fromQueue`. The release unsubscribes and shuts the queue down, and never fails.
   */
  readonly subscribe: Resource<F, Queue<F, A>>
  /** How many subscribers there are. Never fails or waits. */
  readonly subscribers: Kind<F, number>
  /**
   * Says that no more items will come. Never fails or waits.
   *
   * Publishers that are waiting, and all later ones, fail with a `QueueShutdownError`. Every subscriber's queue is shut
   * down, also that of a later one: it returns the items that it has left, and then fails likewise.
   */
  readonly shutdown: Kind<F, void>
}

/** The options of `Topic.make`. */
export interface TopicOptions {
  /** How many items a subscriber may fall behind: a whole number from 1 up, or `Infinity`. */
  readonly capacity: number
  /**
   * What happens to a new item when a subscriber is `capacity` items behind.
   *
   * - `'wait'`: `publish` waits until that subscriber takes an item or leaves. Nothing is lost, but the slowest
   *   subscriber holds up all the others.
   * - `'dropOldest'`: that subscriber loses its oldest item, and gets the new one.
   * - `'dropNewest'`: that subscriber misses the new item.
   */
  readonly whenFull: 'wait' | 'dropOldest' | 'dropNewest'
}

const overflows: Record<TopicOptions['whenFull'], Overflow> = { wait: 'wait', dropOldest: 'slide', dropNewest: 'drop' }

function create<F, A>(F: Async<F>, state: TopicState<A>): Topic<F, A> {
  const subscribing = F.later(() => queueOver(F, state.subscribe()))
  return {
    publish: (item) => F.wait((waiter) => state.publish(item, waiter)),
    subscribe: make(F, subscribing, (queue) => queue.shutdown),
    subscribers: F.later(() => state.subscribers.size),
    shutdown: F.later(() => state.shutdown()),
  }
}

/** Makes a `Topic`. */
export const Topic: {
  /**
   * An effect that makes a new topic with no subscribers, each time it is run. It fails on a bad or unknown option,
   * with an error that names it.
   *
   * There is no item to infer the type from, so name it: `Topic.make<F, Order>(F, options)`.
   */
  readonly make: <F, A>(F: Async<F>, options: TopicOptions) => Kind<F, Topic<F, A>>
} = {
  make: <F, A>(F: Async<F>, options: TopicOptions) => {
    requireInstance('Topic.make', F, 'Async')
    const error = optionsError('Topic.make', options, {
      capacity: limit(1),
      whenFull: oneOf(...Object.keys(overflows)),
    })
    if (error) return F.throwError(error)
    return F.later(() => create(F, new TopicState<A>(options.capacity, overflows[options.whenFull])))
  },
}
