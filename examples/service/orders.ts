import { type Concurrent, fn, type Kind } from 'polyfx'
import type { Raise } from 'polyfx/std'
import type { Confirmations } from './confirmations'
import type { Sql } from './connection'
import type { Database } from './database'
import type { Order, Refusal } from './order'
import type { Prices } from './prices'

export interface Orders<F> {
  /**
   * Stores the whole order and queues its confirmation, or does neither. Gives the total in cents. Only if the reply
   * to its commit is lost does it fail with the order stored, and then a sweep confirms that.
   */
  readonly place: (raise: Raise<F, Refusal>, order: Order) => Kind<F, number>
}

interface Needs<F> {
  F: Concurrent<F>
  database: Database<F>
  prices: Prices<F>
  confirmations: Confirmations<F>
}

type PricedLine = Order['lines'][number] & { cents: number }

export function liveOrders<F>({ F, database, prices, confirmations }: Needs<F>): Orders<F> {
  const priced = fn(F, function* priced($, raise: Raise<F, Refusal>, { item, quantity }: Order['lines'][number]) {
    const cents = (yield* $(prices.of(item))) ?? (yield* $(raise({ error: 'UnknownItem', item })))
    return { item, quantity, cents }
  })

  const store = fn(F, function* store($, raise: Raise<F, Refusal>, sql: Sql<F>, order: Order, lines: PricedLine[]) {
    const { id, customer } = order
    const added = yield* $(
      sql`INSERT INTO orders (id, customer) VALUES (${id}, ${customer}) ON CONFLICT DO NOTHING RETURNING id`,
    )
    if (added.length === 0) yield* $(raise({ error: 'AlreadyPlaced', id }))
    // Every order locks its rows of stock in the same sequence, so that no two can deadlock.
    const byItem = [...lines.entries()].sort(([, a], [, b]) => Number(a.item > b.item) - Number(a.item < b.item))
    for (const [position, { item, quantity, cents }] of byItem) {
      const taken = yield* $(sql`
        UPDATE stock SET available = available - ${quantity}
        WHERE item = ${item} AND available >= ${quantity} RETURNING item`)
      if (taken.length === 0) yield* $(raise({ error: 'SoldOut', item }))
      yield* $(sql`INSERT INTO lines VALUES (${id}, ${position}, ${item}, ${quantity}, ${cents})`)
    }
  })

  const place = fn(F, function* place($, raise: Raise<F, Refusal>, order: Order) {
    const lines = yield* $(F.parTraverse(order.lines, (line) => priced(raise, line)))
    const stored = database.transaction((sql) => store(raise, sql, order, lines))
    // A cancel may roll the transaction back, but cannot come between its commit and the queue.
    yield* $(F.uncancellable((poll) => F.followedBy(poll(stored), confirmations.send(order.id))))
    return lines.reduce((total, { quantity, cents }) => total + quantity * cents, 0)
  })

  return { place }
}
