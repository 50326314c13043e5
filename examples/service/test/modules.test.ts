import { mkdtempSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, relative } from 'node:path'
import { Resource } from 'polyfx/std'
import { harness } from '../../../test/support/harness'
import { type AnyF, onEachInterpreter } from '../../../test/support/interpreters'
import { liveConfirmations } from '../confirmations'
import { type Connection, DatabaseUnavailableError, type Sql } from '../connection'
import { type Database, liveDatabase } from '../database'
import { parse } from '../flags'
import { lockFolder } from '../folder-lock'
import { liveReports } from '../reports'

onEachInterpreter('The modules', (make) => {
  const { F, run } = harness(make)

  /** A database that has `answer` give the ids of each statement's rows. */
  const answering = (answer: (text: string, ids: string[] | undefined) => string[]) => {
    const sql = (parts: TemplateStringsArray, ids?: string[]) =>
      F.later(() => answer(parts.join(), ids).map((id) => ({ id })))
    return { sql: sql as Sql<AnyF> } as Database<AnyF>
  }

  function confirming(stored: string[]) {
    const state = { unconfirmed: new Set(stored), updates: [] as string[][], events: [] as string[], isDown: false }
    const database = answering((text, ids = [...state.unconfirmed]) => {
      if (state.isDown) throw new DatabaseUnavailableError(new Error('down'))
      if (!text.startsWith('UPDATE')) return ids.filter((id) => state.unconfirmed.has(id))
      state.updates.push(ids)
      return ids.filter((id) => state.unconfirmed.delete(id))
    })
    const log = (event: string) => F.later(() => void state.events.push(event))
    return { state, confirmations: liveConfirmations({ F, database, log }) }
  }

  test('the worker keeps its batch through an outage, and sweeps up what was never queued', async () => {
    const { state, confirmations } = confirming(['left by a crash'])
    const program = confirmations.use(({ send }) =>
      F.fx(function* ($) {
        yield* $(F.sleep(1000))
        state.unconfirmed.add('queued')
        yield* $(F.followedBy(send('queued'), F.sleep(50)))
        state.isDown = true
        yield* $(F.sleep(60_000))
        state.isDown = false
        state.unconfirmed.add('lost its reply')
        yield* $(F.sleep(12_000))
      }),
    )
    expect(await run(program)).toMatchObject({ outcome: { _tag: 'Completed' } })
    expect(state.updates).toEqual([['left by a crash'], ['queued'], ['lost its reply']])
  })

  test('in an outage, the worker holds up neither a request nor the shutdown for long', async () => {
    const { state, confirmations } = confirming([])
    state.isDown = true
    const ids = Array.from({ length: 1060 }, (_, n) => String(n))
    const program = confirmations.use(({ send }) => F.parTraverse(ids, send))
    expect(await run(program)).toMatchObject({
      outcome: { error: { message: expect.stringContaining('not finished in time') } },
      elapsed: 11_000,
    })
    expect(new Set(state.events)).toEqual(new Set(['confirmations delayed']))
  })

  test('lookups that come together share one query', async () => {
    const asked: unknown[] = []
    const database = answering((_, ids) => (asked.push(ids), ['b', 'a']))
    const { outcome } = await run(liveReports({ F, database }).use(({ find }) => F.parTraverse([...'abac'], find)))
    expect(outcome).toMatchObject({ value: [{ id: 'a' }, { id: 'b' }, { id: 'a' }, undefined] })
    expect(asked).toEqual([['a', 'b', 'c']])
  })

  test('a transaction fails when its COMMIT is answered with a rollback', async () => {
    const connection: Connection = { query: async () => ({ rows: [], command: 'ROLLBACK' }) }
    const program = liveDatabase(F, Resource.of(F, connection)).use(({ transaction }) => transaction(() => F.unit))
    await expect(F.runPromise(program)).rejects.toThrow('rolled the transaction back')
  })

  test('a folder has one holder at a time, by whatever path', async () => {
    const parent = mkdtempSync(join(tmpdir(), 'polyfx-lock-'))
    try {
      symlinkSync(parent, join(parent, 'link'))
      const paths = [join(parent, 'data'), join(parent, 'link', 'data'), relative('.', join(parent, 'data'))]
      const tries = await Promise.allSettled(paths.map((path) => Resource.open(F, lockFolder(F, path))))
      const refusals = tries.flatMap((result) => (result.status === 'rejected' ? [result.reason.message] : []))
      expect(refusals).toEqual(Array(2).fill(expect.stringMatching(/data is in use by another service$/)))
      for (const result of tries) if (result.status === 'fulfilled') await result.value.close()
      expect(await F.runPromise(lockFolder(F, paths[0]!).use(() => F.of('free')))).toBe('free')
    } finally {
      rmSync(parent, { recursive: true })
    }
  })
})

describe('--database-url', () => {
  test.each(['postgres://me:p%2Fw@[::1]:6543/shop?sslmode=verify-full', 'postgresql://me@/shop?host=/run/pg'])(
    'takes %s',
    (databaseUrl) => expect(parse(['--database-url', databaseUrl]).settings).toMatchObject({ databaseUrl }),
  )

  test.each([
    ['--database-url=', 'must be like'],
    ['--database-url mysql://me:hunter2@host/shop', 'must be like'],
    ['--database-url postgres://me:12/hunter2@host/shop', 'must be like'],
    ['--database-url postgres://me:hunter2@host:99999/shop', 'cannot be used'],
    ['--database-url postgres://me:hunter2@host/shop --data folder', 'not both'],
    ['--data postgres://me:hunter2@host/shop', 'must name a folder'],
    ['postgres://me:hunter2@host/shop', 'needs a flag'],
  ])('refuses %s, and does not show the password', (args, message) => {
    const parsing = () => parse(args.split(' '))
    expect(parsing).toThrow(message)
    expect(parsing).not.toThrow('hunter2')
  })
})
