import { text } from 'node:stream/consumers'
import { loadAndStop } from '../load'
import { checkLoad, type Run } from '../load-checks'
import { jsonLines, launchService, until } from '../running'
import { readTables, type Tables } from '../tables'
import { addBulk, BULK_ORDERS, order, stalledExport } from './client'
import type { Cluster } from './cluster'

export const testRestart = (cluster: Cluster) =>
  describe.each([
    ['io', 'fast', 0],
    ['promise', 'immediate', 1],
    ['observable', 'fast', 2],
  ] as const)('Under load on %s, with a restart (%s) during an export, and then a SIGTERM', (name, mode, seed) => {
    let run: Run,
      tables: Tables,
      postponed: string[],
      inOutage: number[],
      cutExport: unknown,
      nextExport: { id: string }[]

    beforeAll(async () => {
      const server = await cluster.database()
      run = await loadAndStop(name, ['--database-url', server.url], seed, async (url) => {
        await addBulk(server)
        const exporting = await stalledExport(url)
        await cluster.stop(mode)
        const status = async (url: string) => (await fetch(url)).status
        inOutage = await Promise.all([order(url, 'in the outage'), status(url), status(`${url}/${name}-0`)])
        await cluster.start()
        cutExport = await text(exporting).then(
          () => 'it ended as if it were whole',
          (error: unknown) => error,
        )
        nextExport = jsonLines(await (await fetch(url)).text())
      })
      // An order whose commit met the restart may have lost its reply. The next start's sweep confirms it.
      const unconfirmed = async () =>
        (await server.query('SELECT id FROM orders WHERE NOT confirmed')).map(({ id }) => id)
      postponed = await unconfirmed()
      if (postponed.length > 0) {
        const next = launchService('--database-url', server.url)
        await until('all is confirmed', async () => (await unconfirmed()).length === 0).finally(() =>
          next.child.kill('SIGKILL'),
        )
      }
      tables = await readTables(server.query)
    })

    checkLoad(
      name,
      () => run,
      () => tables,
    )

    test('every acknowledged order was confirmed before the exit', () => {
      expect(run.replies.filter(({ id, status }) => status === 201 && postponed.includes(id))).toEqual([])
    })

    test('requests in the outage get a 503', () => expect(inOutage).toEqual([503, 503, 503]))

    test('the export is cut, and the next is whole', () => {
      expect(cutExport).toMatchObject({ code: 'ECONNRESET' })
      expect(nextExport.filter(({ id }) => id.startsWith('bulk-'))).toHaveLength(BULK_ORDERS)
    })

    test('the outage is logged, and the password is not', () => {
      expect(run.stdout).toContain('DatabaseUnavailableError')
      expect(run.stdout + run.stderr).not.toContain(cluster.password)
    })
  })
