import { setTimeout } from 'node:timers/promises'
import { DatabaseError } from 'pg'
import { DatabaseUnavailableError, type Connection } from './connection'
import { PgSession, type PgSettings } from './pg-session'

const PATIENCE_MS = 50

// A pid alone could be another client's after a restart.
const IDENTITY = `pid || ' ' || extract(epoch FROM backend_start)`

const wasCancelled = (error: unknown) =>
  error instanceof DatabaseUnavailableError && error.cause instanceof DatabaseError && error.cause.code === '57014'

/** Gives `session` as a Connection on which an abort stops the running statement on the server. */
export async function withCancel(session: PgSession, settings: PgSettings): Promise<Connection> {
  const { rows } = await session.query<{ id: string }>(
    `SELECT ${IDENTITY} AS id FROM pg_stat_activity WHERE pid = pg_backend_pid()`,
  )
  const backend = rows[0]?.id

  /** Asks on a connection of its own, as the pool may have none free. If it cannot, it drops `session`. */
  async function cancel(statement: Promise<unknown>): Promise<void> {
    const ended = Promise.allSettled([statement])
    const endsSoon = () => Promise.race([ended, setTimeout(PATIENCE_MS, false)])
    // Most statements end sooner than a connection opens.
    if (await endsSoon()) return
    let helper: PgSession | undefined
    const ask = async () => {
      helper = new PgSession(settings)
      await helper.connect()
      // The server ignores a cancel that overtakes its statement, so one may not be enough.
      do await helper.query(`SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE ${IDENTITY} = $1`, [backend])
      while (!(await endsSoon()))
      await helper.close()
      return true
    }
    const isDone = await Promise.race([ask().catch(() => false), setTimeout(settings.answerMs, false, { ref: false })])
    if (isDone) return
    helper?.drop('the cancel failed')
    session.drop('a statement could not be cancelled')
    await session.lost
  }

  return {
    async query<Row>(text: string, values: unknown[], { signal }: { signal?: AbortSignal } = {}) {
      signal?.throwIfAborted()
      const statement = session.query<Row>(text, values)
      let cancelling: Promise<void> | undefined
      const onAbort = () => void (cancelling = cancel(statement))
      signal?.addEventListener('abort', onAbort)
      try {
        return await statement
      } catch (error) {
        if (wasCancelled(error)) signal?.throwIfAborted()
        throw error
      } finally {
        signal?.removeEventListener('abort', onAbort)
        // A cancel that is still on its way would hit the next statement.
        await cancelling
      }
    },
  }
}
