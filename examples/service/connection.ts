import type { Concurrent, Kind } from 'polyfx'
import { cooperative, Resource, Semaphore } from 'polyfx/std'

/** What the service needs of a Postgres client. */
export interface Connection {
  /** An abort asks the statement to stop. Once the Promise has settled, the connection is no longer busy. */
  query<Row>(text: string, values: unknown[], options?: { signal?: AbortSignal }): Promise<Result<Row>>
}

export interface Result<Row> {
  readonly rows: Row[]
  /** What Postgres says that it did, such as `COMMIT`. */
  readonly command?: string
}

/** The database is down, silent or too busy. The same work may succeed later. */
export class DatabaseUnavailableError extends Error {
  override readonly name = 'DatabaseUnavailableError'

  constructor(cause: unknown) {
    // A host with several addresses fails with an error that has a code, and no message.
    const { message, code } = Object(cause) as { message?: string; code?: string }
    super(`The database is unavailable: ${message || code}`, { cause })
  }
}

export const isUnavailable = (error: unknown) => error instanceof DatabaseUnavailableError

/** A template tag. Each `${value}` is sent as a parameter, and never becomes part of the text. */
export type Sql<F> = <Row = unknown>(parts: TemplateStringsArray, ...values: unknown[]) => Kind<F, Row[]>

export const textOf = (parts: TemplateStringsArray) => parts.reduce((before, part, n) => `${before}$${n}${part}`)

/** Runs a statement. A cancel asks it to stop, and waits until it has. */
export type Query<F> = <Row = unknown>(text: string, values?: unknown[]) => Kind<F, Result<Row>>

/** Statements take turns, so that the cancel of one that has yet to begin cannot stop another. */
export function queriesOn<F>(F: Concurrent<F>, connection: Connection): Resource<F, Query<F>> {
  return Resource.lift(F, Semaphore.make(F, 1)).map(
    (turn) =>
      <Row>(text: string, values: unknown[] = []) =>
        turn.withPermit(cooperative(F, ({ signal }) => connection.query<Row>(text, values, { signal }))),
  )
}
