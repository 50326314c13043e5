import { Socket } from 'node:net'
import { Client, DatabaseError } from 'pg'
import { DatabaseUnavailableError, type Result } from './connection'

export interface PgSettings {
  readonly url: string
  /** How long connecting may take. */
  readonly connectMs: number
  /** How long the server lets a statement run, and a transaction be idle. */
  readonly statementMs: number
  /** How long the server has to obey a cancel or that limit, or to close, before its connection is dropped. */
  readonly answerMs: number
}

/** The classes of SQLSTATE that blame the moment: connection, deadlock, resources, shutdown or timeout. */
const TRANSIENT = /^(08|40|53|57|25P03)/

/** What a write gets on a standby, as after a failover. A new connection may reach the primary. */
const READ_ONLY = '25006'

/** One client of `pg`, on which no wait is endless, and whose errors tell an outage from a mistake. */
export class PgSession {
  /** Resolves when the connection has died. */
  readonly lost: Promise<DatabaseUnavailableError>
  private isLost = false
  private readonly socket = new Socket()
  private readonly client: Client

  constructor(private readonly settings: PgSettings) {
    this.client = new Client({
      connectionString: settings.url,
      stream: () => this.socket,
      fallback_application_name: 'orders',
      statement_timeout: settings.statementMs,
      // Frees the locks of a transaction whose client the network has cut off.
      idle_in_transaction_session_timeout: settings.statementMs,
    })
    // The listener stays: one death can bring several events, and one that nobody hears ends the process.
    this.lost = new Promise((resolve) =>
      this.client.on('error', (error) => {
        this.isLost = true
        resolve(new DatabaseUnavailableError(error))
      }),
    )
  }

  async connect(): Promise<void> {
    try {
      await this.within(this.settings.connectMs, this.client.connect())
    } catch (error) {
      throw new DatabaseUnavailableError(error)
    }
  }

  async query<Row>(text: string, values: unknown[] = []): Promise<Result<Row>> {
    const { statementMs, answerMs } = this.settings
    try {
      return await this.within(statementMs + answerMs, this.client.query<Row & object>(text, values))
    } catch (error) {
      const code = (error instanceof DatabaseError && error.code) || ''
      if (code === READ_ONLY) {
        this.drop('the connection is read-only')
        await this.lost
      }
      const isOutage = this.isLost || TRANSIENT.test(code)
      throw isOutage ? new DatabaseUnavailableError(error) : error
    }
  }

  close(): Promise<void> {
    return this.within(this.settings.answerMs, this.client.end())
  }

  /** Cuts the connection, which ends whatever waits on it. */
  drop(reason: string): void {
    this.socket.destroy(new Error(reason))
  }

  /** Drops the connection unless `work` settles in time. */
  within<A>(ms: number, work: Promise<A>): Promise<A> {
    const timer = setTimeout(() => this.drop(`no answer in ${ms} ms`), ms)
    return work.finally(() => clearTimeout(timer))
  }
}
