import type { Concurrent, Kind } from 'polyfx'
import { type Raise, Semaphore, withRaise } from 'polyfx/std'
import type { Faulty, VerifySetup } from 'polyfx/testkit'
import type { Sql } from '../connection'
import type { Database } from '../database'
import type { Order, Refusal } from '../order'
import { liveOrders } from '../orders'

interface Tables {
  readonly orders: unknown[]
  /** The order of each line. */
  readonly lines: unknown[]
  readonly stock: Record<string, number>
}

const STOCK = { tea: 1, cake: 1 }

/** Knows the three statements of `place`. */
function execute({ orders, lines, stock }: Tables, text: string, [first, second]: unknown[]): object[] {
  if (text.includes('INTO orders')) return orders.includes(first) ? [] : [{ count: orders.push(first) }]
  if (text.includes('INTO lines')) return (lines.push(first), [])
  const left = (stock[second as string] ?? 0) - (first as number)
  return left < 0 ? [] : [{ left: (stock[second as string] = left) }]
}

/** A database with one connection, on which any statement and any commit may go wrong. */
function fakeDatabase<F>(F: Concurrent<F>, faulty: Faulty, connection: Semaphore<F>) {
  const state = { tables: { orders: [], lines: [], stock: STOCK } as Tables, hasLostACommit: false }
  const transaction: Database<F>['transaction'] = (body) =>
    connection.withPermit(
      F.defer(() => {
        const { orders, lines, stock } = state.tables
        const draft = { orders: [...orders], lines: [...lines], stock: { ...stock } }
        const { query, commit } = faulty({
          query: (text: string, values: unknown[]) => F.later(() => execute(draft, text, values)),
          commit: F.later(() => void (state.tables = draft)),
        })
        const sql = ((parts, ...values) => F.uncancellable(() => query(parts.join('?').trim(), values))) as Sql<F>
        const committing = F.mapError(commit, (error) => ((state.hasLostACommit = true), error))
        return F.bracketCase(
          F.unit,
          () => body(sql),
          (_, { _tag }) => (_tag === 'Completed' ? committing : F.unit),
        )
      }),
    )
  const sql: Sql<F> = () => F.throwError(new Error('Only a transaction is expected'))
  return { state, database: { sql, transaction } }
}

/** So many customers each order the last tea and the last cake, at once. */
export const placing =
  <F>(customers: number): VerifySetup<F, unknown[]> =>
  (F, { faulty }) =>
    F.map(Semaphore.make(F, 1), (connection) => {
      const { state, database } = fakeDatabase(F, faulty, connection)
      const queued: unknown[] = []
      const placed: unknown[] = []
      const { place } = liveOrders({
        F,
        database,
        prices: faulty({ of: () => F.of(350) }, { name: 'prices' }),
        confirmations: { send: (id) => F.later(() => void queued.push(id)) },
      })
      const lines = Object.keys(STOCK).map((item) => ({ item, quantity: 1 }))
      const buy = (order: Order): Kind<F, unknown> =>
        F.attempt(withRaise(F, (raise: Raise<F, Refusal>) => F.map(place(raise, order), () => placed.push(order.id))))
      const orders = Array.from({ length: customers }, (_, n) => ({ id: String(n), customer: 'me', lines }))
      return {
        program: F.parTraverse(orders, buy),
        invariant: () => {
          const { orders, lines, stock } = state.tables
          const isWhole =
            orders.length <= 1 &&
            lines.length === 2 * orders.length &&
            Object.values(stock).every((left) => left === 1 - orders.length)
          const isQueued = String(queued) === String(orders) || (state.hasLostACommit && queued.length === 0)
          return isWhole && isQueued && placed.every((id) => queued.includes(id))
        },
      }
    })
