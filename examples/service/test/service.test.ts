import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { IO } from 'polyfx/io'
import { Resource } from 'polyfx/std'
import { lockFolder } from '../folder-lock'
import { loadAndStop } from './load'
import { checkLoad, type Run } from './load-checks'
import { launch, launchService } from './running'
import type { Tables } from './tables'

const interpreters = ['io', 'promise', 'observable']
const folder = mkdtempSync(join(tmpdir(), 'polyfx-service-'))
const runs = new Map<string, Run>()
let tables: Tables

// They share one database, as making one is most of the cost.
beforeAll(async () => {
  expect(await launch('examples/service/test/version-1.ts', [folder]).ended).toMatchObject({ stderr: '' })
  for (const [seed, name] of interpreters.entries()) runs.set(name, await loadAndStop(name, ['--data', folder], seed))
  tables = JSON.parse((await launch('examples/service/test/dump.ts', [folder]).ended).stdout)
}, 600_000)
afterAll(() => rmSync(folder, { recursive: true }))

describe.each(interpreters)('under load, disconnects, upstream faults and a SIGTERM, on %s', (name) => {
  const run = () => runs.get(name)!
  checkLoad(name, run, () => tables)

  test('it reports no error', () => expect(run().stderr).toBe(''))
})

test('a folder of format version 1 opens whole after a crash, and its order gets confirmed', () => {
  const lines = [{ item: 'truffle', quantity: 3, cents: 2400 }]
  expect(runs.get('io')!.exported[0]).toMatchObject({ position: 1, id: 'old', customer: 'me', lines })
  expect(tables.orders[0]).toEqual({ id: 'old', customer: 'me', confirmed: true })
})

test('--help exits with 0, a bad flag with 2, and a service whose folder is in use with 1', async () => {
  const lock = await Resource.open(IO, lockFolder(IO, folder))
  const endings = [['--help'], ['--port', 'x'], ['--data', folder]].map((flags) => launchService(...flags).ended)
  expect(await Promise.all(endings).finally(lock.close)).toMatchObject([
    { code: 0, stdout: expect.stringContaining('--interpreter') },
    { code: 2, stderr: expect.stringContaining('--port must be') },
    { code: 1, stderr: expect.stringContaining(`${folder} is in use by another service`) },
  ])
})
