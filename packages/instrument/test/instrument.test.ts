import { inspect } from 'node:util'
import * as T from 'fp-ts/Task'
import { fromFpTs, type Kind } from 'polyfx'
import { IO } from 'polyfx/io'
import { instrument, Queue, readerT, Resource, type ServiceCall } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import { completed, failed, harness } from '../../../test/support/harness'
import { type AnyF, onEachInterpreter } from '../../../test/support/interpreters'

onEachInterpreter('instrument', (make) => {
  const { F, log, note, run } = harness(make)
  const noting = <A>(fa: Kind<AnyF, A>, call: ServiceCall) => F.followedBy(note(call), fa)
  const logged = <S extends object>(service: S) => instrument(F, service, { effect: noting })

  class Users {
    #names = ['Ada']
    reads = 0
    readonly admin = { ban: (id: number, why: string) => F.of(`${id} ${why}`), audit: { ping: F.of('pong') } }
    get(id: number) {
      return F.later(() => (this.reads++, this.#names[id]))
    }
    get first() {
      return this.get(0)
    }
    format(name: string) {
      return `<${name}>`
    }
    self() {
      return this
    }
  }
  class MoreUsers extends Users {}

  it('wraps methods, getters, effects and nested parts, and tells the name and the arguments', async () => {
    const users = logged(new MoreUsers())
    const all = F.tupled(users.get(0), users.first, users.admin.ban(7, 'spam'), users.admin.audit.ping)
    expect((await run(all)).outcome).toEqual(completed(['Ada', 'Ada', '7 spam', 'pong']))
    expect(log).toEqual([
      { name: 'get', args: [0] },
      { name: 'first', args: [] },
      { name: 'admin.ban', args: [7, 'spam'] },
      { name: 'admin.audit.ping', args: [] },
    ])
  })

  it('leaves the original as it was, even a frozen one, and reads and writes through to it', async () => {
    const original = new Users()
    Object.freeze(original.admin)
    const users = logged(original)
    await run(F.tupled(original.get(0), original.admin.ban(1, '')))
    expect(log).toEqual([])
    expect([users.reads, users.format('a'), users instanceof Users, 'get' in users]).toEqual([1, '<a>', true, true])
    users.reads = 5
    expect(original.reads).toBe(5)
    expect(Object.keys(users)).toEqual(['reads', 'admin'])
    const { get } = users
    users.get = () => F.of('spied')
    users.get = get
    expect(original.get).toBe(Users.prototype.get)
    Reflect.deleteProperty(users, 'get')
    expect(inspect(users)).toBe(inspect(original))
    await run(users.admin.ban(1, ''))
    expect(log).toHaveLength(1)
  })

  it('keeps the identity of data, and gives the same member each time', () => {
    const data = {
      config: { retries: [1] },
      cache: new Map(),
      at: new Date(),
      Users,
      F,
      ready: Promise.resolve(),
      none: null,
    }
    const service = logged({ ...data, get: () => F.unit, ping: F.unit })
    for (const [name, value] of Object.entries(data)) expect(service[name as keyof typeof data]).toBe(value)
    expect([service.get, service.ping]).toEqual([service.get, service.ping])
    expect(service.ping).toBe(service.ping)
  })

  it('is not escaped by destructuring, a spread, call, bind or a method that gives its this', async () => {
    const users = logged(new Users())
    const { get } = users
    const copy = { ...users.admin }
    await run(
      F.tupled(get(0), copy.ban(1, ''), users.get.call(users, 0), users.get.bind(users)(0), users.self().get(0)),
    )
    expect(log.map((call) => (call as ServiceCall).name)).toEqual(['get', 'admin.ban', 'get', 'get', 'get'])
  })

  it('finds parts in an array, in a cycle, on a function and behind a Proxy', async () => {
    const sql = Object.assign((text: string) => F.of(text), { begin: F.unit })
    const remote = new Proxy({} as { any(): Kind<AnyF, unknown> }, {
      get: (_, name) => (name === 'any' ? () => F.unit : undefined),
    })
    const original = { shards: [{ ping: F.unit }], sql, loop: {} }
    original.loop = original
    const service = logged(original)
    await run(F.tupled(...service.shards.map(({ ping }) => ping), service.sql('x'), service.sql.begin))
    await run(F.tupled((service.loop as typeof service).sql.begin, logged(remote).any(), logged(sql)('y')))
    const names = log.map((call) => (call as ServiceCall).name)
    expect(names).toEqual(['shards.0.ping', 'sql', 'sql.begin', 'loop.sql.begin', 'any', ''])
  })

  it('gives each kind to its own function, and leaves a kind that has none', async () => {
    const service = { one: F.of(1), many: () => Stream.range(F, 0, 5), held: () => Resource.of(F, 'a') }
    const wrapped = instrument(F, service, {
      stream: (stream) => stream.take(2),
      resource: (resource, { name }) => Resource.lift(F, note(name)).chain(() => resource),
    })
    expect(wrapped.one).toBe(service.one)
    expect((await run(F.tupled(wrapped.many().toArray(), wrapped.held().use(F.of)))).outcome).toEqual(
      completed([[0, 1], 'a']),
    )
    expect(log).toEqual(['held'])
  })

  it('works on a reader, and on a Queue', async () => {
    const R = readerT<number>()(F)
    const service = instrument(
      R,
      { plus: (n: number) => R.map(R.ask, (env) => env + n) },
      { effect: (fa) => R.followedBy(fa, fa) },
    )
    expect((await run(R.provide(service.plus(1), 2))).outcome).toEqual(completed(3))
    const queue = F.map(Queue.unbounded<AnyF, string>(F), logged)
    expect((await run(F.chain(queue, (q) => F.followedBy(q.offer('a'), q.take)))).outcome).toEqual(completed('a'))
    expect(log).toHaveLength(2)
  })

  it('fails the call, and starts nothing, if a function throws or gives the wrong kind', async () => {
    const service = { one: note('ran'), many: Stream.lift(F, note('ran')), held: Resource.lift(F, note('ran')) }
    const wrong = (() => undefined) as never
    const { one, many, held } = instrument(F, service, { effect: wrong, stream: wrong, resource: wrong })
    for (const [fa, text] of [
      [one, 'for one: expected `effect` to return an effect'],
      [many.drain(), 'for many: expected `stream` to return a Stream'],
      [held.use(F.of), 'for held: expected `resource` to return a Resource'],
    ] as const) {
      expect((await run(fa)).outcome).toEqual(
        failed(expect.objectContaining({ message: expect.stringContaining(text) })),
      )
    }
    const throwing = instrument(F, service, { effect: () => JSON.parse('{') })
    expect((await run(throwing.one)).outcome).toEqual(failed(expect.objectContaining({ name: 'SyntaxError' })))
    expect(log).toEqual([])
  })
})

describe('instrument', () => {
  it('names a bad argument', () => {
    expect(() => instrument({} as never, {}, {})).toThrow('instrument: expected an instance of Monad')
    expect(() => instrument(IO, undefined as never, {})).toThrow('instrument: expected a service')
    expect(() => instrument(IO, IO.of({}), {})).toThrow('Apply instrument to the service that this gives')
    expect(() => instrument(IO, {}, { effects: () => 1 } as never)).toThrow('there is no option effects')
    expect(() => instrument(IO, {}, { effect: 1 as never })).toThrow('effect must be a function')
    expect(() => instrument(IO, {}, ((fa: unknown) => fa) as never)).toThrow(
      'options like { effect, stream, resource }',
    )
  })

  it('does not take the methods of a Task service for effects', async () => {
    const F = fromFpTs(T.Monad)
    const names: string[] = []
    const service = instrument(F, { get: (n: number) => F.of(n) }, { effect: (fa, { name }) => (names.push(name), fa) })
    expect(await (service.get(1) as unknown as T.Task<number>)()).toBe(1)
    expect(names).toEqual(['get'])
  })

  it('keeps the type of a generic method', () => {
    const service = instrument(IO, { echo: <A>(a: A) => IO.of(a) }, {})
    const length: number = IO.unsafeRunSync(service.echo('abc')).length
    expect(length).toBe(3)
  })
})
