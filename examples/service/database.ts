import type { Concurrent, Kind } from 'polyfx'
import { span } from 'polyfx/opentelemetry'
import { Pool, type Resource } from 'polyfx/std'

/** What the service needs of a Postgres client. */
export interface Connection {
  query<Row>(text: string, parameters: unknown[]): Promise<{ rows: Row[] }>
}

/** A template tag. Each `${value}` is sent as a parameter, and never becomes part of the text. */
export type Sql<F> = <Row = unknown>(parts: TemplateStringsArray, ...values: unknown[]) => Kind<F, Row[]>

export interface Database<F> {
  /** One statement, on a connection that is borrowed for it alone. */
  readonly sql: Sql<F>
  /** Commits if `body` succeeds. Rolls back if it fails, raises or is cancelled. */
  readonly transaction: <A>(body: (sql: Sql<F>) => Kind<F, A>) => Kind<F, A>
}

export function liveDatabase<F>(F: Concurrent<F>, connection: Resource<F, Connection>): Resource<F, Database<F>> {
  // A cancel waits for the statement under way, so that a connection is never lent while it is still busy.
  const sqlOn =
    (client: Connection): Sql<F> =>
    <Row>(parts: TemplateStringsArray, ...values: unknown[]) => {
      const text = parts.reduce((before, part, index) => `${before}$${index}${part}`)
      return F.uncancellable(() => F.effect(async () => (await client.query<Row>(text, values)).rows))
    }

  const inTransaction = <A>(sql: Sql<F>, body: (sql: Sql<F>) => Kind<F, A>) =>
    F.bracketCase(
      sql`BEGIN`,
      () => body(sql),
      (_, outcome) => (outcome._tag === 'Completed' ? sql`COMMIT` : sql`ROLLBACK`),
    )

  // PGlite has one connection. With a Postgres server, `max` would be ten or so.
  return Pool.make(F, connection.map(sqlOn), { min: 1, max: 1 }).map((pool) => ({
    sql: <Row>(parts: TemplateStringsArray, ...values: unknown[]) => pool.use((sql) => sql<Row>(parts, ...values)),
    transaction: (body) =>
      span(
        F,
        'transaction',
        pool.use((sql) => inTransaction(sql, body)),
      ),
  }))
}
