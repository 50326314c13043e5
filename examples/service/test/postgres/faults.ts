import { readFileSync } from 'node:fs'
import { startPriceService } from '../../price-service'
import { launchService, type Service, until } from '../running'
import { addBulk, order, stalledExport } from './client'
import { BLOCKED, BUSY, type Cluster, SLEEPING, type TestDatabase } from './cluster'
import { type Proxy, startProxy } from './proxy'

interface Setting {
  readonly server: TestDatabase
  readonly proxy: Proxy
  readonly service: Service
  readonly url: string
}

const STALL = `
  CREATE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(100); RETURN NEW; END';
  CREATE TRIGGER stall BEFORE INSERT ON lines FOR EACH ROW WHEN (NEW.order_id = 'stuck') EXECUTE FUNCTION stall()`

const lineOf = (text: string) =>
  1 +
  readFileSync(require.resolve('../../orders'), 'utf8')
    .split('\n')
    .findIndex((line) => line.includes(text))

export function testFaults(cluster: Cluster): void {
  /** Runs `use` on a service of its own, with a price service that never fails. */
  async function serving(interpreter: string, use: (setting: Setting) => Promise<void>) {
    const server = await cluster.database()
    const [proxy, prices] = await Promise.all([startProxy(cluster.port), startPriceService(() => 1)])
    const flags = ['--database-url', server.urlAt(proxy.port), '--prices', prices.origin]
    const service = launchService('--interpreter', interpreter, ...flags)
    try {
      await use({ server, proxy, service, url: await service.orders() })
    } finally {
      service.child.kill('SIGKILL')
      await Promise.all([service.ended, proxy.close(), prices.close()])
    }
  }

  describe('The service on PostgreSQL', () => {
    test.concurrent('stops in time when the network falls silent under a request and an export', () =>
      serving('io', async ({ server, proxy, service, url }) => {
        await Promise.all([addBulk(server), server.query(STALL)])
        const exporting = await stalledExport(url)
        const stuck = order(url, 'stuck').catch(() => 'dropped')
        await server.backends(1, SLEEPING)
        proxy.faults.isSilent = true
        service.child.kill('SIGTERM')
        const { code, stderr } = await service.ended
        // The connections that it had to drop are reported, and so the exit is not a clean one.
        expect(code).toBe(1)
        expect(stderr).toContain('a statement could not be cancelled')
        expect(stderr).not.toContain('graceMs')
        expect(await stuck).toBe('dropped')
        exporting.destroy()
      }),
    )

    test.concurrent('confirms an order whose commit lost its reply', () =>
      serving('promise', async ({ server, proxy, url }) => {
        proxy.faults.losesCommitReply = true
        expect(await order(url, 'lost')).toBe(503)
        proxy.faults.losesCommitReply = false
        expect(await order(url, 'lost')).toBe(409)
        await until(
          'it is confirmed',
          async () => (await server.query('SELECT FROM orders WHERE confirmed')).length > 0,
        )
      }),
    )

    test.concurrent('takes orders while exports stall, refuses one too many, and closes them on a hang-up', () =>
      serving('observable', async ({ server, url }) => {
        await addBulk(server)
        const exports = [await stalledExport(url), await stalledExport(url)]
        const tooMany = Array.from({ length: 10 }, async () => (await fetch(url)).status)
        await server.backends(2, `state = 'idle in transaction' AND query LIKE 'FETCH%'`)
        expect(await order(url, '1')).toBe(201)
        expect(new Set(await Promise.all(tooMany))).toEqual(new Set([503]))
        for (const reply of exports) reply.destroy()
        await server.backends(0, BUSY)
      }),
    )

    test.concurrent('does not deadlock on orders that list their items in opposite sequences', () =>
      serving('io', async ({ server, url }) => {
        const unlock = await server.lock('SELECT FROM stock FOR UPDATE')
        const statuses = Promise.all([order(url, '1', ['tea', 'cake']), order(url, '2', ['cake', 'tea'])])
        await server.backends(2, BLOCKED)
        await unlock()
        expect(await statuses).toEqual([201, 201])
      }),
    )

    test.concurrent.each(['io', 'promise', 'observable'])(
      'shows a request in pg_sleep with its line on SIGUSR2, and stops it when its client leaves, on %s',
      (interpreter) =>
        serving(interpreter, async ({ server, service, url }) => {
          await server.query(STALL)
          const leaving = new AbortController()
          const stuck = order(url, 'stuck', ['tea'], leaving.signal).catch(() => 'left')
          await server.backends(1, SLEEPING)
          service.child.kill('SIGUSR2')
          const [, line] = await service.printed(/at store \(\S*orders\.ts:(\d+)[^]*at postOrder/, 'stderr')
          expect(Number(line)).toBe(lineOf('INSERT INTO lines'))
          leaving.abort()
          expect(await stuck).toBe('left')
          const [, event] = await service.printed(/"request":"req-1","event":"(\w+)"/)
          expect(event).toBe('cancelled')
          expect(
            await server.query(`SELECT FROM pg_stat_activity WHERE datname = current_database() AND ${SLEEPING}`),
          ).toEqual([])
          expect(await server.query('SELECT id FROM orders')).toEqual([])
        }),
    )

    test.concurrent('exits with 1 if its password is refused, and does not show it', async () => {
      const { url } = await cluster.database()
      const ending = await launchService('--database-url', url.replace(cluster.password, 'hunter2')).ended
      expect(ending).toMatchObject({ code: 1, stderr: expect.stringMatching(/"fatal".*authentication failed/) })
      expect(ending.stdout + ending.stderr).not.toContain('hunter2')
    })
  })
}
