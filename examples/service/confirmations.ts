import { type Concurrent, fn, type Kind } from 'polyfx'
import { Queue, Resource, retry, Schedule, takeUpTo } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import { isUnavailable } from './connection'
import type { Database } from './database'
import type { Log } from './log'

export interface Confirmations<F> {
  /** Queues the confirmation of an order. If the worker is far behind, it waits a second, and leaves it to a sweep. */
  readonly send: (orderId: string) => Kind<F, void>
}

interface Needs<F> {
  F: Concurrent<F>
  database: Database<F>
  log: Log<F>
}

const SWEEP_MS = 5000
const FINISH_MS = 10_000

const whileUnavailable = Schedule.exponential(50).capped(1000).jittered().whileInput(isUnavailable)

/** A worker that confirms each stored order at least once, in batches. Its release lets it finish the queue, or fails. */
export function liveConfirmations<F>({ F, database, log }: Needs<F>): Resource<F, Confirmations<F>> {
  const onAttempt = ({ error }: { error: unknown }) => log('confirmations delayed', { error: String(error) })

  /** A statement that gives ids, and waits out an outage. */
  const idsOf = (parts: TemplateStringsArray, ...values: unknown[]) =>
    F.map(retry(F, database.sql<{ id: string }>(parts, ...values), whileUnavailable, { onAttempt }), (rows) =>
      rows.map(({ id }) => id),
    )

  const confirm = fn(F, function* confirm($, batch: string[]) {
    // A sweep may have queued an order a second time.
    const ids = yield* $(idsOf`SELECT id FROM orders WHERE id = ANY(${batch}) AND NOT confirmed`)
    if (ids.length === 0) return
    yield* $(F.sleep(100)) // This stands for a mail service.
    yield* $(idsOf`UPDATE orders SET confirmed = true WHERE id = ANY(${ids}) RETURNING id`)
    yield* $(log('confirmed', { orders: ids.length }))
  })

  /** Finds the orders that a crash, or a lost reply to a commit, kept from the queue. */
  const sweep = fn(F, function* sweep($, queue: Queue<F, string>) {
    for (let before: Set<string> | undefined; ; yield* $(F.sleep(SWEEP_MS))) {
      const ids = yield* $(idsOf`SELECT id FROM orders WHERE NOT confirmed ORDER BY position LIMIT 1000`)
      // One that is new since the last sweep is most likely in a queue: this one, or another service's.
      for (const id of ids) if (!before || before.has(id)) yield* $(queue.offer(id))
      before = new Set(ids)
    }
  })

  return Resource.monad(F).fx(function* ($) {
    const queue = yield* $(Resource.lift(F, Queue.bounded<F, string>(F, 1000)))
    const batches = Stream.fromQueue(F, { take: takeUpTo(F, queue, 50) })
    // If the worker fails, so does the service.
    const worker = yield* $(Resource.linked(F, batches.forEach(confirm)))
    const finished = F.mapError(
      F.timeout(worker.outcome, FINISH_MS),
      (cause) =>
        new Error('The confirmations were not finished in time. The next start sweeps up the rest.', { cause }),
    )
    yield* $(Resource.make(F, F.unit, () => F.followedBy(queue.shutdown, finished)))
    yield* $(Resource.linked(F, sweep(queue)))
    return { send: (id: string) => F.timeoutTo(queue.offer(id), 1000, F.unit) }
  })
}
