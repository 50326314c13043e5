import type { Async } from '@polyfx/async'
import { type Kind, requireInstance } from '@polyfx/functor'
import { limit, oneOf, optionsError } from '@polyfx/kernel'
import type { Overflow } from '../coordination/channel'
import { type Queue, queueOver } from '../coordination/queue'
import { make } from '../resource/constructors'
import type { Resource } from '../resource/resource'
import { TopicState } from './topic-state'

/** Hands each item to every subscriber, and to all in the same order. */
export interface Topic<F, A> {
  /**
   * Adds an item to the queue of each present subscriber. With none, it is dropped. A cancelled publish has reached
   * nobody. Fails with a `QueueShutdownError` after `shutdown`.
   */
  readonly publish: (item: A) => Kind<F, void>
  /** A queue of what is published while the Resource is held. Its release shuts the queue down, and never fails. */
  readonly subscribe: Resource<F, Queue<F, A>>
  /** How many subscribers there are. Never fails or waits. */
  readonly subscribers: Kind<F, number>
  /** Refuses waiting and later publishers, and shuts every queue down, later ones too. Never fails or waits. */
  readonly shutdown: Kind<F, void>
}

/** The options of `Topic.make`. */
export interface TopicOptions {
  /** How many items a subscriber may fall behind, or `Infinity`. */
  readonly capacity: number
  /** What happens when one is that far behind: publishers wait for it, or it alone loses its oldest or the new item. */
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

/** Makes topics. */
export const Topic: {
  /** Each run makes a new one with no subscribers. A bad option is a failure. */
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
