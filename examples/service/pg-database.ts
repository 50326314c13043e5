import type { Concurrent } from 'polyfx'
import { Resource } from 'polyfx/std'
import type { Connection, Query } from './connection'
import { connectionPool } from './connection-pool'
import { cursorOn } from './cursor'
import { type Database, liveDatabase } from './database'
import { withCancel } from './pg-cancel'
import { PgSession, type PgSettings } from './pg-session'
import { schema } from './schema'

const limits = { connectMs: 5000, statementMs: 10_000, answerMs: 2000 }

/** A connection to a server. When it dies its linked fiber fails, and so a Pool drops it. */
const pgConnection = <F>(F: Concurrent<F>, settings: PgSettings): Resource<F, Connection> =>
  Resource.monad(F).fx(function* ($) {
    const create = F.later(() => new PgSession(settings))
    const session = yield* $(Resource.make(F, create, (created) => F.effect(() => created.close())))
    const connect = F.effect(async () => {
      await session.connect()
      // Stops the statement of a connection that is dropped. Servers before 14, and those on Windows, refuse this.
      await session.query(`SET client_connection_check_interval = '1s'`).catch(() => undefined)
      return withCancel(session, settings)
    })
    const connection = yield* $(Resource.lift(F, connect))
    const death = F.effect(() => session.lost)
    yield* $(Resource.linked(F, F.chain(death, F.throwError)))
    return connection
  })

/** A database on a PostgreSQL server, which must be up at the start. */
export function pgDatabase<F>(
  F: Concurrent<F>,
  settings: Pick<PgSettings, 'url'> & Partial<PgSettings>,
): Resource<F, Required<Database<F>>> {
  const connection = pgConnection(F, { ...limits, ...settings })
  const migrate = connection.use((opened) => F.effect(({ signal }) => opened.query(schema, [], { signal })))
  const options = {
    idleMs: 30_000,
    // A connection that is half open when its client leaves will serve the next.
    graceMs: 1000,
    // A statement can fail before its socket says that it has closed. One that answers this is alive.
    reset: (query: Query<F>) => F.map(F.attempt(query('SELECT 1')), ({ _tag }) => _tag === 'Right'),
  }
  return Resource.monad(F).fx(function* ($) {
    yield* $(Resource.lift(F, migrate))
    const database = yield* $(liveDatabase(F, connection, { ...options, max: 10 }))
    // A cursor keeps its connection while its reader is slow, so cursors have a pool of their own.
    const borrow = yield* $(connectionPool(F, connection, { ...options, max: 2 }))
    return { ...database, cursor: cursorOn(F, borrow) }
  })
}
