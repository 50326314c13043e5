import { type Concurrent, fn, type Kind } from 'polyfx'
import { Queue, Resource, takeUpTo } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import type { Database } from './database'
import type { Log } from './log'

export interface Confirmations<F> {
  /** Queues the confirmation of an order. It waits while the worker is far behind. */
  readonly send: (orderId: string) => Kind<F, void>
}

interface Needs<F> {
  F: Concurrent<F>
  database: Database<F>
  log: Log<F>
}

/** A worker that confirms orders in batches. Its release lets it finish the queue. */
export function liveConfirmations<F>({ F, database, log }: Needs<F>): Resource<F, Confirmations<F>> {
  const confirm = fn(F, function* confirm($, ids: string[]) {
    yield* $(F.sleep(100)) // This stands for a mail service.
    yield* $(database.sql`UPDATE orders SET confirmed = true WHERE id = ANY(${ids})`)
    yield* $(log('confirmed', { orders: ids.length }))
  })

  return Resource.monad(F).fx(function* ($) {
    const queue = yield* $(Resource.lift(F, Queue.bounded<F, string>(F, 1000)))
    const batches = Stream.fromQueue(F, { take: takeUpTo(F, queue, 50) })
    // If the worker fails, so does the service, and nobody is left waiting for room in its queue.
    const worker = yield* $(Resource.linked(F, F.guarantee(batches.forEach(confirm), queue.shutdown)))
    const finish = F.followedBy(queue.shutdown, F.timeout(worker.outcome, 10_000))
    return yield* $(Resource.make(F, F.of({ send: queue.offer }), () => finish))
  })
}
