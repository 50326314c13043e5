import { type Concurrent, fn, type Kind } from 'polyfx'
import { Batcher, Resource } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import type { Database } from './database'

export interface StoredOrder {
  readonly position: number
  readonly id: string
  readonly customer: string
  readonly confirmed: boolean
  readonly lines: ReadonlyArray<{ item: string; quantity: number; cents: number }>
}

export interface Reports<F> {
  /** Calls that come together share one query. */
  readonly find: (id: string) => Kind<F, StoredOrder | undefined>
  /** Every order, oldest first. */
  readonly all: Stream<F, StoredOrder>
}

/** Reads the orders that are stored. */
export function liveReports<F>({ F, database }: { F: Concurrent<F>; database: Database<F> }): Resource<F, Reports<F>> {
  const { sql, cursor } = database

  const load = fn(F, function* loadOrders($, ids: readonly string[]) {
    const found = yield* $(sql<StoredOrder>`SELECT * FROM orders_with_lines WHERE id = ANY(${ids})`)
    return ids.map((id) => found.find((order) => order.id === id))
  })

  const page = fn(F, function* page($, after: number) {
    const items = yield* $(sql<StoredOrder>`
      SELECT * FROM orders_with_lines WHERE position > ${after} ORDER BY position LIMIT 100`)
    return { items, next: items.at(-1)?.position }
  })

  // Without a cursor it reads pages, and holds no connection between them.
  const all = cursor
    ? cursor<StoredOrder>`SELECT * FROM orders_with_lines ORDER BY position`
    : Stream.paginate<F, number, StoredOrder>(F, 0, page)

  return Resource.lift(F, Batcher.make(F, { load, maxSize: 100, waitMs: 2 })).map(({ get }) => ({ find: get, all }))
}
