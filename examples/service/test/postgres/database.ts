import { Resource } from 'polyfx/std'
import { type Fx, gate } from '../../../../test/support/harness'
import { type AnyF, onEachInterpreter } from '../../../../test/support/interpreters'
import { DatabaseUnavailableError } from '../../connection'
import type { Database } from '../../database'
import { pgDatabase } from '../../pg-database'
import type { PgSettings } from '../../pg-session'
import { until } from '../running'
import { BLOCKED, BUSY, type Cluster, SLEEPING, type TestDatabase } from './cluster'
import { type Proxy, startProxy } from './proxy'

export const testDatabase = (cluster: Cluster) =>
  onEachInterpreter('A database on PostgreSQL', (make) => {
    const reported: unknown[] = []
    const F = make({ reportError: (error) => void reported.push(error) })
    let server: TestDatabase, proxy: Proxy, close: () => Promise<void>

    beforeEach(async () => {
      reported.length = 0
      close = async () => undefined
      server = await cluster.database()
      proxy = await startProxy(cluster.port)
    })
    afterEach(async () => {
      await close().finally(proxy.close)
      expect(reported.filter((error) => !(error instanceof DatabaseUnavailableError))).toEqual([])
    })

    /** By default its limits are too long to end anything that a test is waiting for. */
    async function open(limits: Partial<PgSettings> = {}): Promise<Required<Database<AnyF>>> {
      const settings = { url: server.urlAt(proxy.port), statementMs: 120_000, answerMs: 30_000, ...limits }
      const opened = await Resource.open(F, pgDatabase(F, settings))
      close = opened.close
      return opened.value
    }

    function start<A>(fa: Fx<A>) {
      const controller = new AbortController()
      const outcome = F.runOutcome(fa, { signal: controller.signal })
      return { outcome, cancel: () => (controller.abort(), outcome) }
    }

    const unavailable = { _tag: 'Failed', error: expect.any(DatabaseUnavailableError) }
    const stored = () => server.query('SELECT id FROM orders')

    test('a cancel stops statements on the server while the pool is full, and keeps their connections', async () => {
      const { sql, transaction } = await open()
      const sleep = transaction((sql) => sql`SELECT pg_sleep(100)`)
      const runs = Array.from({ length: 10 }, () => start(sleep))
      const pids = await server.backends(10, SLEEPING)
      for (const outcome of await Promise.all(runs.map(({ cancel }) => cancel())))
        expect(outcome._tag).toBe('Cancelled')
      await server.backends(0, BUSY)
      expect(await server.backends(10)).toEqual(pids)
      expect(await F.runPromise(sql`SELECT 1 AS one`)).toEqual([{ one: 1 }])
    })

    test('a connection that turns out to be read-only is an outage, and is not lent again', async () => {
      const { sql } = await open()
      const insert = sql`INSERT INTO orders (id, customer) VALUES ('1', 'me')`
      await F.runPromise(sql`SET default_transaction_read_only = on`)
      expect(await F.runOutcome(insert)).toEqual(unavailable)
      await F.runPromise(insert)
      expect(await stored()).toEqual([{ id: '1' }])
    })

    test('a cancel that comes late does not hit the next statement', async () => {
      const { transaction } = await open()
      const unlockFirst = await server.lock('SELECT pg_advisory_xact_lock(1)')
      const unlockNext = await server.lock('SELECT pg_advisory_xact_lock(2)')
      const impatient = gate()
      const giveUp = F.effect(() => impatient.opened)
      const { outcome } = start(
        transaction((sql) =>
          F.followedBy(F.race(sql`SELECT pg_advisory_xact_lock(1)`, giveUp), sql`SELECT pg_advisory_xact_lock(2)`),
        ),
      )
      await server.backends(1, BLOCKED)
      const held = proxy.holdNext()
      impatient.open()
      const deliverCancel = await held
      await unlockFirst()
      await server.backends(0, `${BLOCKED} AND query LIKE '%(1)'`)
      await deliverCancel()
      await server.backends(1, BLOCKED)
      await unlockNext()
      expect(await outcome).toMatchObject({ _tag: 'Completed' })
    })

    test('a cancel that cannot connect drops the connection, and the statement stops all the same', async () => {
      const { sql } = await open({ answerMs: 300 })
      const { cancel } = start(sql`SELECT pg_sleep(100)`)
      const [pid] = await server.backends(1, SLEEPING)
      void proxy.holdNext()
      expect(await cancel()).toEqual(unavailable)
      await server.backends(0, `pid = ${pid}`)
    })

    test('a cancel waits for a commit that has begun', async () => {
      const { transaction } = await open()
      await server.query(`
        CREATE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql
          AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NULL; END';
        CREATE CONSTRAINT TRIGGER stall AFTER INSERT ON orders INITIALLY DEFERRED
          FOR EACH ROW EXECUTE FUNCTION stall()`)
      const unlock = await server.lock('SELECT pg_advisory_xact_lock(1)')
      const { cancel } = start(transaction((sql) => sql`INSERT INTO orders (id, customer) VALUES ('1', 'me')`))
      await server.backends(1, `${BLOCKED} AND query = 'COMMIT'`)
      const outcome = cancel()
      // Time for a wrong cancel to arrive.
      await F.runPromise(F.sleep(300))
      await unlock()
      expect(await outcome).toMatchObject({ _tag: 'Completed' })
      expect(await stored()).toEqual([{ id: '1' }])
    })

    test('a transaction fails if its body goes on after a statement has failed or timed out', async () => {
      const { transaction } = await open()
      for (const seconds of ['no number', 100]) {
        const carryOn = transaction((sql) =>
          F.followedBy(
            sql`INSERT INTO orders (id, customer) VALUES ('1', 'me')`,
            F.attempt(F.timeout(sql`SELECT pg_sleep(${seconds})`, 100)),
          ),
        )
        await expect(F.runPromise(carryOn)).rejects.toThrow('rolled the transaction back')
      }
      expect(await stored()).toEqual([])
    })

    test('connections that die, busy or idle, are not lent again', async () => {
      const { sql } = await open()
      const busy = start(sql`SELECT pg_sleep(100)`)
      await server.backends(1, SLEEPING)
      await F.runPromise(sql`SELECT 1`)
      const pids = await server.backends(2)
      await server.query(`SELECT pg_terminate_backend(pid) FROM unnest(ARRAY[${pids}]) AS pid`)
      expect(await busy.outcome).toEqual(unavailable)
      await until('the idle one is reported', () => reported.some((error) => /administrator/.test(String(error))))
      const answers = await F.runPromise(F.parTraverse([1, 2, 3], (n) => sql`SELECT ${n}::int AS n`))
      expect(answers.flat()).toEqual([{ n: 1 }, { n: 2 }, { n: 3 }])
    })

    test('a silent network holds up no statement, connect or close, and leaves no lock', async () => {
      const { sql, transaction } = await open({ statementMs: 1000, answerMs: 200, connectMs: 1500 })
      const silence = F.later(() => (proxy.faults.isSilent = true))
      const cutOff = transaction((sql) => F.followedBy(F.followedBy(sql`LOCK stock`, silence), sql`SELECT 1`))
      expect(await F.runOutcome(cutOff)).toEqual(unavailable)
      expect(await F.runOutcome(sql`SELECT 1`)).toEqual(unavailable)
      proxy.faults.isSilent = false
      expect(await F.runPromise(sql`SELECT item FROM stock`)).toHaveLength(4)
      proxy.faults.isSilent = true
      await close()
    })

    test('a cursor fetches only what is read, and closes when its reader leaves', async () => {
      const { cursor } = await open()
      await server.query('CREATE SEQUENCE fetched')
      const rows = cursor<{ n: number }>`SELECT nextval('fetched')::int AS n FROM generate_series(1, ${1000}::int)`
      const stalled = gate()
      const stall = F.followedBy(F.later(stalled.open), F.never)
      const { cancel } = start(rows.forEach(({ n }) => (n === 150 ? stall : F.unit)))
      await stalled.opened
      expect(await cancel()).toEqual({ _tag: 'Cancelled' })
      await server.backends(0, BUSY)
      expect(await server.query('SELECT last_value::int FROM fetched')).toEqual([{ last_value: 200 }])
      expect(await F.runPromise(rows.toArray())).toHaveLength(1000)
    })

    test('several may start at once on an empty database', async () => {
      // Each stops at the first table that it makes, unless it is waiting for its turn.
      const unlock = await server.lock('CREATE TABLE stock ()')
      const count = pgDatabase(F, { url: server.url }).use(({ sql }) => sql`SELECT count(*)::int FROM stock`)
      const counts = F.runPromise(F.parTraverse([1, 2, 3], () => count))
      await server.backends(3, BLOCKED)
      await unlock()
      expect((await counts).flat()).toEqual([{ count: 4 }, { count: 4 }, { count: 4 }])
    })
  })
