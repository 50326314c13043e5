import { Resource, wire } from 'polyfx/std'
import { completed, failed, harness } from '../../../../test/support/harness'
import { onEachInterpreter } from '../../../../test/support/interpreters'
import { ledger } from '../resource/ledger'

onEachInterpreter('wire.resource, with modules that keep the environment', (make) => {
  const { F, log, note, run } = harness(make)
  const closings = (events: string[]) => events.filter((event) => event[0] === '-').map((event) => event.split(' ')[0])

  it('closes a module before one that it read later, also through a plain module', async () => {
    const { resource, events } = ledger(F)
    const app = wire.resource(F, {
      server: ({ repo }: { repo: () => string }) => resource('server').map(() => repo),
      repo: (env: { db: string }) => () => env.db,
      db: () => resource('db'),
      other: () => resource('other'),
    })
    expect((await run(app.use(({ server }) => F.later(server)))).outcome).toEqual(completed('db'))
    expect(closings(events)).toEqual(['-other', '-server', '-db'])
  })

  it('in a circle, closes last what was needed to open the other, and then what the circle read', async () => {
    const { resource, events } = ledger(F)
    const app = wire.resource(F, {
      db: (env: { metrics: string; disk: string }) => resource('db').map(() => () => env.metrics + env.disk),
      metrics: ({ db }: { db: unknown }) => resource('metrics').map(() => typeof db),
      disk: () => resource('disk'),
    })
    await run(app.use(({ db }) => F.later(db)))
    expect(closings(events)).toEqual(['-metrics', '-db', '-disk'])
  })

  it('says so if a release is the first to read a module that has closed, and lets that release finish', async () => {
    const db = () => Resource.make(F, F.of('db'), () => note('db closed'))
    const repo = (env: { db: string }) => Resource.make(F, F.unit, () => note(`flushed to ${env.db}`))
    expect((await run(wire.resource(F, { db, repo }).use(() => F.unit))).outcome).toEqual(completed(undefined))
    expect(log.splice(0)).toEqual(['flushed to db', 'db closed'])

    const { outcome } = await run(wire.resource(F, { repo, db }).use(() => F.unit))
    const message = expect.stringContaining('the module repo read db after it was closed')
    expect(outcome).toMatchObject(failed({ name: 'WiringError', modules: ['db'], message }))
    expect(log).toEqual(['db closed', 'flushed to db'])
  })

  it('lets a release be the first to read a module that has nothing to close', async () => {
    const server = (env: { config: string }) => Resource.make(F, F.unit, () => note(env.config))
    const app = wire.resource(F, { server, config: () => Resource.lift(F, F.of('shop')) })
    expect([(await run(app.use(() => F.unit))).outcome, log]).toEqual([completed(undefined), ['shop']])
  })

  it('closes the others when one release fails', async () => {
    const { resource, events } = ledger(F)
    const app = wire.resource(F, { a: () => resource('a'), b: () => resource('b', { releaseFails: true }) })
    expect(await run(app.use(F.of))).toMatchObject({ outcome: failed('release b'), reported: [] })
    expect(events).toEqual(['+a', '+b', '-b Completed', '-a Failed'])
  })
})
