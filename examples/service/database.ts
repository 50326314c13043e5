import type { Concurrent, Kind } from 'polyfx'
import type { PoolOptions, Resource } from 'polyfx/std'
import type { Stream } from 'polyfx/stream'
import { type Connection, type Query, type Sql, textOf } from './connection'
import { connectionPool } from './connection-pool'
import { transactionOn } from './transaction'

export interface Database<F> {
  /** One statement, on a connection that is borrowed for it alone. */
  readonly sql: Sql<F>
  /**
   * Commits if `body` succeeds. Rolls back if it fails, raises or is cancelled. If one of its statements fails, so does
   * the transaction, even when `body` catches the error. `body` must not send a COMMIT or a ROLLBACK of its own.
   */
  readonly transaction: <A>(body: (sql: Sql<F>) => Kind<F, A>) => Kind<F, A>
  /** The rows of a query, as they are read. A database with a single connection has no cursors. */
  readonly cursor?: <Row>(parts: TemplateStringsArray, ...values: unknown[]) => Stream<F, Row>
}

/** A database on a pool of `connection`s, which by default has just one. */
export function liveDatabase<F>(
  F: Concurrent<F>,
  connection: Resource<F, Connection>,
  options: PoolOptions<F, Query<F>> = { min: 1, max: 1 },
): Resource<F, Database<F>> {
  const sqlOn =
    (query: Query<F>): Sql<F> =>
    <Row>(parts: TemplateStringsArray, ...values: unknown[]) =>
      F.map(query<Row>(textOf(parts), values), ({ rows }) => rows)

  return connectionPool(F, connection, options).map((borrow) => ({
    sql: <Row>(parts: TemplateStringsArray, ...values: unknown[]) =>
      borrow.use((query) => sqlOn(query)<Row>(parts, ...values)),
    transaction: (body) => borrow.chain((query) => transactionOn(F, query)).use((query) => body(sqlOn(query))),
  }))
}
