import { type ConcurrentEffect, Outcome } from 'polyfx'
import { type Modules, Resource, wire, WiringError } from 'polyfx/std'
import { cancelEverywhere, runVirtual, simulate } from 'polyfx/testkit'
import { type AnyF, onEachInterpreter } from '../../../../test/support/interpreters'
import { type Ledger, ledger } from '../resource/ledger'

const orders = <T>(items: T[]): T[][] =>
  items.length === 0 ? [[]] : items.flatMap((item) => orders(items.filter((t) => t !== item)).map((r) => [item, ...r]))

const everyOrder = <M extends object>(modules: M) =>
  orders(Object.entries(modules)).map((o) => Object.fromEntries(o) as M)

describe('wire', () => {
  const modules = {
    url: ({ host, port }: { host: string; port: number }) => `${host}:${port}`,
    port: () => 80,
    host: () => 'example.test',
  }

  it('joins modules in any order', () => {
    expect(everyOrder(modules).map((m) => wire(m).url)).toEqual(Array(6).fill('example.test:80'))
  })

  it('builds each once, on first use, even one that is undefined', () => {
    const nothing = jest.fn(() => undefined)
    const unused = jest.fn()
    const user = (env: { nothing: undefined }) => [env.nothing]
    const env = wire({ nothing, unused, a: user, b: user })
    expect(Object.keys(env)).toEqual(['nothing', 'unused', 'a', 'b'])
    expect(nothing).not.toHaveBeenCalled()
    expect(env.a).toBe(env.a)
    expect(env.b).toEqual([undefined])
    expect([nothing.mock.calls.length, unused.mock.calls.length]).toEqual([1, 0])
  })

  it('replaces one module for all that need it, and shares nothing between wirings', () => {
    expect([wire(modules).url, wire({ ...modules, port: () => 8080 }).url]).toEqual([
      'example.test:80',
      'example.test:8080',
    ])
  })

  it('names a cycle, and only the modules in it', () => {
    const cyclic: Modules<Record<'entry' | 'a' | 'b', unknown>> = {
      entry: ({ a }) => a,
      a: ({ b }) => b,
      b: ({ a }) => a,
    }
    const env = wire(cyclic)
    expect(() => env.entry).toThrow(WiringError)
    expect(() => env.entry).toThrow(/need each other: a -> b -> a\./)
    expect(() => env.b).toThrow(expect.objectContaining({ name: 'WiringError', modules: ['b', 'a', 'b'] }))
  })

  it('lets modules call each other if they read late', () => {
    const parity: Modules<Record<'even' | 'odd', (n: number) => boolean>> = {
      even: (env) => (n) => n === 0 || env.odd(n - 1),
      odd: (env) => (n) => n !== 0 && env.even(n - 1),
    }
    expect(wire(parity).even(10)).toBe(true)
  })

  it('passes on the throw of a module, and tries again at the next read', () => {
    const flaky = jest.fn(() => 1)
    flaky.mockImplementationOnce(() => {
      throw new RangeError('not yet')
    })
    const env = wire({ flaky })
    expect(() => env.flaky).toThrow(RangeError)
    expect(env.flaky).toBe(1)
  })

  it('extends a parent lazily, shares its modules, and hides them only from the child', () => {
    const cache = jest.fn(() => new Map())
    const parent = wire({ ...modules, cache })
    const feature = () => wire({ port: () => 'any', state: ({ port }: { port: string }) => ({ port }) }, { parent })
    const [one, two] = [feature(), feature()]
    expect(cache).not.toHaveBeenCalled()
    expect(one.cache).toBe(two.cache)
    expect(one.state).not.toBe(two.state)
    expect([one.state.port, one.url, parent.port]).toEqual(['any', 'example.test:80', 80])
    expect(wire({}, { parent: one }).cache).toBe(parent.cache)
  })

  it('takes any object as a parent', () => {
    class Settings {
      readonly port = 1
      get host() {
        return 'local'
      }
    }
    expect(wire({ url: modules.url }, { parent: new Settings() }).url).toBe('local:1')
  })

  it('takes symbols, and names that objects already have', () => {
    const token = Symbol('token')
    const env = wire({ [token]: () => 1, constructor: () => 2, ['__proto__']: () => 3 })
    expect([env[token], env.constructor, env['__proto__']]).toEqual([1, 2, 3])
  })

  it.each<[RegExp, unknown, unknown]>([
    [/a record of modules.*but got an array/, [], undefined],
    [/a function for the module port.*but got 80/, { port: 80 }, undefined],
    [/the unknown option port/, {}, { port: 80 }],
    [/an environment as the parent, but got a Promise/, {}, { parent: Promise.resolve({}) }],
  ])('refuses at once with %s', (message, modules, options) => {
    expect(() => wire(modules as never, options as never)).toThrow(message)
  })
})

onEachInterpreter('wire with an effect', (make) => {
  const service = ({ resource }: Ledger<AnyF>, failing?: string) => {
    const open = (name: string) => resource(name, { acquireMs: 1, releaseMs: 1, acquireFails: name === failing })
    return {
      server: ({ repo }: { repo: string }) => open('server').map((server) => `${server}(${repo})`),
      repo: ({ db }: { db: string }) => `repo(${db})`,
      db: ({ pool }: { pool: string }) => open('db').map((db) => `${db}(${pool})`),
      pool: () => open('pool'),
    }
  }

  it('opens dependencies first and closes in reverse, in any order of declaration', async () => {
    for (let order = 0; order < 24; order++) {
      const events = await runVirtual(make, (F) => {
        const book = ledger(F)
        const app = wire.resource(F, everyOrder(service(book))[order]!)
        return F.as(
          app.use(({ server }) => book.note(server)),
          book.events,
        )
      })
      expect(events.join()).toBe(
        '+pool,+db,+server,server(repo(db(pool))),-server Completed,-db Completed,-pool Completed',
      )
    }
  })

  it('runs the body of a module once', async () => {
    const F = make()
    const body = jest.fn()
    const user = ({ a, b }: { a: number; b: number }) => Resource.of(F, body(a + b))
    await F.runPromise(wire.resource(F, { user, a: () => Resource.of(F, 1), b: () => Resource.of(F, 2) }).use(F.of))
    expect(body.mock.calls).toEqual([[3]])
  })

  it('waits for a Resource even if the module that reads it catches errors or is async', async () => {
    const F = make()
    const app = wire.resource(F, {
      careful: (env: { a: number }) => {
        try {
          return env.a
        } catch {
          return -1
        }
      },
      eventual: async ({ b }: { b: number }) => b,
      a: () => Resource.of(F, 1),
      b: () => Resource.of(F, 2),
    })
    const { careful, eventual } = await F.runPromise(app.use(F.of))
    expect([careful, await eventual]).toEqual([1, 2])
  })

  it('closes what is open when a module fails', async () => {
    const result = await runVirtual(make, (F) => {
      const book = ledger(F)
      const app = wire.resource(F, service(book, 'server'))
      return F.handleError(app.use(F.of), (error) => [error, ...book.events])
    })
    expect(result).toEqual(['acquire server', '+pool', '+db', '-db Failed', '-pool Failed'])
  })

  it('builds only what is needed of the modules that `only` names, and takes a plain stand-in', async () => {
    const events = await runVirtual(make, (F) => {
      const book = ledger(F)
      const app = wire.resource(F, { ...service(book), db: () => 'fake' }, { only: ['repo'] })
      return F.as(
        app.use(({ repo }) => book.note(repo)),
        book.events,
      )
    })
    expect(events).toEqual(['repo(fake)'])
  })

  it('closes a feature scope and leaves its parent open', async () => {
    const events = await runVirtual(make, (F) => {
      const { resource, note, events } = ledger(F)
      const program = wire.resource(F, { app: () => resource('app') }).use((parent) => {
        const feature = wire.resource(
          F,
          { screen: ({ app }: { app: string }) => resource(`${app}/screen`) },
          { parent },
        )
        return F.followedBy(feature.use(F.of), note(parent.app))
      })
      return F.as(program, events)
    })
    expect(events).toEqual(['+app', '+app/screen', '-app/screen Completed', 'app', '-app Completed'])
  })

  it('closes all that it opened, wherever it is cancelled', async () => {
    const points = await cancelEverywhere(make, (F) => {
      const book = ledger(F)
      return { program: wire.resource(F, service(book)).use(() => F.cede), invariant: book.balanced }
    })
    expect(points).toBeGreaterThan(10)
  })

  it('names a cycle, and a read that comes too early', async () => {
    const F = make()
    const cyclic = wire.resource(F, {
      a: ({ b }: { b: number }) => Resource.of(F, b),
      b: ({ a }: { a: number }) => Resource.of(F, a),
    })
    await expect(F.runPromise(cyclic.use(F.of))).rejects.toMatchObject({ modules: ['a', 'b', 'a'] })
    const early = wire.resource(F, {
      server: (env: { db: number }) =>
        Resource.lift(
          F,
          F.later(() => env.db),
        ),
      db: () => Resource.of(F, 1),
    })
    await expect(F.runPromise(early.use(F.of))).rejects.toThrow(/the module db was read before it was open/)
  })

  it('fails on bad arguments', async () => {
    const F = make()
    const misspelt = wire.resource(F, { db: () => 1 }, { only: ['bd' as never] })
    await expect(F.runPromise(misspelt.use(F.of))).rejects.toThrow('`only` names no module: bd')
    const bare = wire.resource(F, { db: Resource.of(F, 1) as never })
    await expect(F.runPromise(bare.use(F.of))).rejects.toThrow('expected a function for the module db')
    expect(() => wire.resource({} as never, {})).toThrow(/^wire.resource: expected an instance/)
  })

  it('serves modules of plain async functions, with the effect as one more module', async () => {
    const clock = <F>({ F }: { F: ConcurrentEffect<F> }) => ({ wait: (ms: number) => F.runPromise(F.sleep(ms)) })
    const kettle = ({ clock }: { clock: { wait(ms: number): Promise<void> } }) => ({
      async boil() {
        await clock.wait(180_000)
        return 'tea'
      },
    })
    const run = await simulate(make, (F) => F.effect(() => wire({ kettle, clock, F: () => F }).kettle.boil()))
    expect(run).toMatchObject({ outcome: Outcome.completed('tea'), elapsed: 180_000 })
  })
})
