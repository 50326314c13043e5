import { type ChildProcess, execFileSync, spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { Client } from 'pg'
import { listen } from '../../../github/server/listen'
import { until } from '../running'

const DEBIAN = '/usr/lib/postgresql'

function findProgram(name: string): string {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => Number(b) - Number(a)) : []
  const folders = [...(process.env.PATH ?? '').split(delimiter), ...versions.map((n) => join(DEBIAN, n, 'bin'))]
  const found = folders.map((folder) => join(folder, name)).find(existsSync)
  if (!found) throw new Error(`PostgreSQL is not installed: there is no ${name} on PATH or in ${DEBIAN}`)
  return found
}

/** PostgreSQL refuses to run as root. */
function owner() {
  const id = (flag: string) => Number(execFileSync('id', [flag, 'nobody']))
  return process.getuid?.() === 0 ? { uid: id('-u'), gid: id('-g') } : undefined
}

/** A PostgreSQL server of the tests' own, in a temporary folder, on a free port of loopback. */
export class Cluster {
  readonly password = randomUUID()
  port = 0
  private readonly folder = mkdtempSync(join(tmpdir(), 'polyfx-postgres-'))
  private readonly options = { cwd: this.folder, ...owner() }
  private server: ChildProcess | undefined
  private databases = 0

  async create(): Promise<void> {
    const { uid, gid } = this.options
    if (uid !== undefined && gid !== undefined) chownSync(this.folder, uid, gid)
    writeFileSync(join(this.folder, 'password'), this.password, { mode: 0o644 })
    const flags = '-D data -U orders -A scram-sha-256 --pwfile password -E UTF8 --no-locale --no-sync'
    execFileSync(findProgram('initdb'), flags.split(' '), this.options)
    const probe = await listen(() => undefined)
    this.port = Number(new URL(probe.origin).port)
    await probe.close()
    await this.start()
  }

  async start(): Promise<void> {
    const flags = ['-D', 'data', '-h', '127.0.0.1', '-p', String(this.port), '-k', '', '-F']
    const server = (this.server = spawn(findProgram('postgres'), flags, this.options))
    let log = ''
    server.stderr.on('data', (text) => (log += text))
    await until('PostgreSQL is ready', () => {
      if (server.exitCode !== null) throw new Error(`PostgreSQL did not start:\n${log}`)
      return log.includes('ready to accept connections')
    })
  }

  /** A fast stop says goodbye to each client. An immediate one is as a crash, and the next start recovers. */
  async stop(mode: 'fast' | 'immediate'): Promise<void> {
    if (this.server?.kill(mode === 'fast' ? 'SIGINT' : 'SIGQUIT')) await once(this.server, 'close')
  }

  async remove(): Promise<void> {
    await this.stop('immediate')
    rmSync(this.folder, { recursive: true })
  }

  /** A new, empty database, and the test's own ways into it. */
  async database() {
    const name = `test${++this.databases}`
    await this.access('postgres').query(`CREATE DATABASE ${name}`)
    return this.access(name)
  }

  private access(name: string) {
    const urlAt = (port: number) => `postgres://orders:${this.password}@127.0.0.1:${port}/${name}`
    const url = urlAt(this.port)
    const connect = () =>
      new Client({ connectionString: url, application_name: 'test' }).on('error', () => {}).connect()
    const query = async (text: string) => {
      const client = await connect()
      return (await client.query(text).finally(() => client.end())).rows
    }
    /** The pids of the service's connections that fit `condition`, once there are `count` of them. */
    const backends = async (count: number, condition = 'true') => {
      let pids: number[] = []
      await until(`${count} connections have ${condition}`, async () => {
        const rows = await query(`SELECT pid FROM pg_stat_activity
          WHERE datname = current_database() AND application_name = 'orders' AND ${condition} ORDER BY pid`)
        return (pids = rows.map(({ pid }) => pid)).length === count
      })
      return pids
    }
    /** Holds the locks that `text` takes, until the function that it gives is called. */
    const lock = async (text: string) => {
      const client = await connect()
      await client.query(`BEGIN; ${text}`)
      return () => client.end()
    }
    return { url, urlAt, query, backends, lock }
  }
}

export type TestDatabase = Awaited<ReturnType<Cluster['database']>>

export const SLEEPING = `wait_event = 'PgSleep'`
export const BLOCKED = `wait_event_type = 'Lock'`
export const BUSY = `state <> 'idle'`
