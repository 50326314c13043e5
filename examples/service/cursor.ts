import { type Concurrent, fn } from 'polyfx'
import type { Resource } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import { type Query, textOf } from './connection'
import { transactionOn } from './transaction'

const PAGE_ROWS = 100

/**
 * A template tag for a query whose rows are fetched as they are read, all from one snapshot. The cursor closes with its
 * transaction, and the connection goes back, however the stream ends.
 */
export const cursorOn =
  <F>(F: Concurrent<F>, borrow: Resource<F, Query<F>>) =>
  <Row>(parts: TemplateStringsArray, ...values: unknown[]): Stream<F, Row> => {
    const declare = fn(F, function* declareCursor($, query: Query<F>) {
      // This transaction waits for its reader, so it may be idle for longer than others.
      yield* $(query(`SET LOCAL idle_in_transaction_session_timeout = '2min'`))
      yield* $(query(`DECLARE reader NO SCROLL CURSOR FOR ${textOf(parts)}`, values))
    })
    const fetchPage = fn(F, function* fetchPage($, query: Query<F>) {
      const { rows } = yield* $(query<Row>(`FETCH ${PAGE_ROWS} FROM reader`))
      return { items: rows, next: rows.length === PAGE_ROWS ? query : undefined }
    })
    const transaction = borrow.chain((query) => transactionOn(F, query))
    return Stream.fromResource(F, transaction)
      .tap(declare)
      .chain((query) => Stream.paginate<F, Query<F>, Row>(F, query, fetchPage))
  }
