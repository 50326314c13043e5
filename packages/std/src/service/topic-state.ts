/*
 * The state behind Topic.
 *
 * An item goes to every subscriber in one step, or to none yet. So all see one order, and a cancelled publisher has
 * published nothing. Publishers wait in line while `full`, the subscribers that hold up the first of them, has any.
 */
import { type Canceller, type Waiter, WaitList } from '@polyfx/async'
import { done } from '@polyfx/monad-error'
import { Channel, type Overflow } from '../coordination/channel'
import { Offerer } from '../coordination/channel-waiters'
import { QueueShutdownError } from '../coordination/queue-shutdown-error'

class Publisher<A> extends Offerer<A> {
  override get waitsOn(): string {
    return 'Topic.publish'
  }
}

const refused = (): Error => new QueueShutdownError('Topic.publish: the topic is shut down')

/** Subscribers, and the fibers that wait to publish. Each method is one synchronous step. */
export class TopicState<A> {
  readonly subscribers: Set<Channel<A>> = new Set()
  private readonly full = new Set<Channel<A>>()
  private readonly publishers = new WaitList<void, Publisher<A>>()
  private closed = false

  constructor(
    private readonly capacity: number,
    private readonly overflow: Overflow,
  ) {}

  publish(item: A, waiter: Waiter<void>): Canceller {
    if (this.closed) throw refused()
    const publisher = this.publishers.add(new Publisher(waiter, item))
    this.flush()
    return publisher
  }

  /** The subscription lasts until its channel is shut down. */
  subscribe(): Channel<A> {
    const channel: Channel<A> = new Channel('Queue', this.capacity, this.overflow, () => {
      if (channel.closed) this.subscribers.delete(channel)
      if ((channel.closed || !channel.isFull) && this.full.delete(channel)) this.flush()
    })
    this.subscribers.add(channel)
    if (this.closed) channel.shutdown()
    return channel
  }

  shutdown(): void {
    this.closed = true
    this.publishers.failEach(refused)
    for (const channel of this.subscribers) channel.shutdown()
  }

  private flush(): void {
    const { subscribers, publishers, full } = this
    for (let publisher = publishers.first; publisher && full.size === 0; publisher = publishers.first) {
      if (this.overflow === 'wait') for (const channel of subscribers) if (channel.isFull) full.add(channel)
      if (full.size > 0) return
      publisher.leave()
      for (const channel of subscribers) channel.tryOffer(publisher.item)
      publisher.waiter.resume(done)
    }
  }
}
