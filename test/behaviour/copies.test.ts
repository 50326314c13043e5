// A library that bundles polyfx has a copy of its own, and is handed the application's F.
import { AsyncLocalStorage } from 'node:async_hooks'
import { join } from 'node:path'
import { compileFunction } from 'node:vm'
import { buildSync } from 'esbuild'
import * as core from 'polyfx'
import * as io from 'polyfx/io'
import * as ioTs from 'polyfx/io-ts'
import * as rxjs from 'polyfx/rxjs'
import * as std from 'polyfx/std'
import * as stream from 'polyfx/stream'
import * as testkit from 'polyfx/testkit'
import { completed, failed, type Fx, harness } from '../support/harness'
import { type AnyF, onEachInterpreter } from '../support/interpreters'

const app = { ...core, ...io, ...ioTs, ...rxjs, ...std, ...stream, ...testkit }

const entries = ['', '/io', '/io-ts', '/rxjs', '/std', '/stream', '/testkit']
const contents = `module.exports = { ${entries.map((entry) => `...require('polyfx${entry}')`).join(', ')} }`
const { text } = buildSync({
  stdin: { contents, resolveDir: __dirname },
  tsconfig: join(__dirname, '../../tsconfig.json'),
  bundle: true,
  format: 'cjs',
  external: ['rxjs'],
  minifyIdentifiers: true,
  write: false,
}).outputFiles[0]!

function load(filename: string, code: string): typeof app {
  const module = { exports: {} }
  compileFunction(code, ['module', 'require', 'globalThis'], { filename })(module, require, globalThis)
  return module.exports as typeof app
}

const sdk = load('/sdk/bundle.js', text)
const unlike = load('/unlike/bundle.js', text.replace(/protocol: (\w+),/, 'protocol: $1 += 1,'))
const namesBoth = (other: string) =>
  failed(
    expect.objectContaining({
      message: expect.stringMatching(new RegExp(`Another copy of polyfx.*(${other}.*copies.ts|copies.ts.*${other})`)),
    }),
  )

describe('the errors of another copy', () => {
  type ErrorClass = new (...args: unknown[]) => Error
  const names = Object.keys(app).filter((name) => name.endsWith('Error') && !name.startsWith('make'))
  const classOf = (copy: typeof app, name: string) => copy[name as keyof typeof app] as ErrorClass

  it.each(names)('%s is an instance of that class, and of no other', (name) => {
    for (const copy of [sdk, unlike]) {
      const error = new (classOf(copy, name))('message', {})
      expect(names.filter((other) => error instanceof classOf(app, other))).toEqual([name])
    }
  })

  it('are told from other errors of that name, and from a subclass', () => {
    class Slow extends app.TimeoutError {}
    const others = [
      new DOMException('late', 'TimeoutError'),
      { name: 'TimeoutError' },
      null,
      'TimeoutError',
      Object.create(null),
    ]
    expect(others.filter((other) => other instanceof app.TimeoutError)).toEqual([])
    expect([new Slow(1) instanceof sdk.TimeoutError, new Slow(1) instanceof Slow]).toEqual([true, true])
    expect([new sdk.TimeoutError(1) instanceof Slow, new app.TimeoutError(1) instanceof Slow]).toEqual([false, false])
  })
})

onEachInterpreter('two copies of polyfx', (make) => {
  const { F, log, note, run } = harness(make)
  const outcomeOf = async (fa: Fx<unknown>) => (await run(fa)).outcome
  const resourceOf = (copy: typeof app, name: string) =>
    copy.Resource.make(F, F.as(note(`+${name}`), name), () => note(`-${name}`))

  it.each([sdk, unlike])('a raise is known, and so not retried', async (copy) => {
    const pay = (raise: std.Raise<AnyF, string>) =>
      copy.retry(F, F.followedBy(note('charged'), raise('declined')), copy.Schedule.recurs(3).untilInput(copy.isRaised))
    const outcome = await outcomeOf(
      app.withRaise(F, (raise: std.Raise<AnyF, string>) => copy.withRaise(F, () => pay(raise))),
    )
    expect([outcome, log]).toEqual([completed({ _tag: 'Left', left: 'declined' }), ['charged']])
  })

  it('Locals and stores hold', async () => {
    const [theirs, ours, storage] = [sdk.Local.make('none'), app.Local.make('none'), new AsyncLocalStorage<string>()]
    const look = F.tupled(
      theirs.get(F),
      ours.get(F),
      F.later(theirs.unsafeGet),
      F.later(() => storage.getStore()),
    )
    const inside = sdk.within(F, (go) => storage.run('c', go), F.timeout(F.followedBy(F.sleep(1), look), 9))
    expect(await outcomeOf(theirs.provide(F, 'a', ours.provide(F, 'b', inside)))).toEqual(
      completed(['a', 'b', 'a', 'c']),
    )
    storage.disable()
  })

  it('a dump has every fiber', async () => {
    const dump = F.followedBy(F.fork(F.never), F.followedBy(F.sleep(1), sdk.dumpFibers(F)))
    expect(await outcomeOf(F.map(dump, String))).toEqual(
      completed('Fiber 1 (main): running\nFiber 2 (from 1): waiting on never'),
    )
  })

  it('Resources chain, pool and wire', async () => {
    const wired = app.wire.resource(F, {
      db: () => resourceOf(app, 'a').chain(() => resourceOf(sdk, 'b')),
      cache: () => resourceOf(sdk, 'c'),
    })
    const pooled = sdk.Pool.make(F, wired, { max: 1 }).use((pool) => pool.use(({ db, cache }) => note(db + cache)))
    await run(pooled)
    expect(log).toEqual(['+a', '+b', '+c', 'bc', '-c', '-b', '-a'])
  })

  it("a linked fiber stops the other copy's Resource and Stream", async () => {
    const linked = sdk.Resource.linked(F, F.followedBy(F.sleep(1), F.throwError('gone')))
    expect(
      await outcomeOf(
        resourceOf(app, 'a')
          .chain(() => linked)
          .use(() => F.never),
      ),
    ).toEqual(failed('gone'))
    expect(await outcomeOf(app.Stream.fromResource(F, linked).forEach(() => F.never))).toEqual(failed('gone'))
  })

  it('Streams join, and end with their queue', async () => {
    const program = F.chain(sdk.Queue.unbounded<AnyF, string>(F), (queue) => {
      const text = sdk.Stream.from(F, ['x', 'a\nb']).drop(1).buffer(1).concat(app.Stream.fromQueue(F, queue))
      const lines = app.Stream.from(F, [1])
        .chain(() => app.Stream.lines(text))
        .zip(sdk.Stream.range(F, 0, 9))
      return F.followedBy(F.tupled(queue.offer('c'), queue.shutdown), F.tupled(app.peek(F, queue), lines.toArray()))
    })
    expect(await outcomeOf(program)).toEqual(
      completed([
        'c',
        [
          ['a', 0],
          ['bc', 1],
        ],
      ]),
    )
  })

  it('readers join', async () => {
    const [R, S] = [app.readerT<number>()(F), sdk.readerT<number>()(F)]
    expect(
      await outcomeOf(
        R.provide(
          R.chain(S.ask, (n) => S.of(n + 1)),
          1,
        ),
      ),
    ).toEqual(completed(2))
  })

  it('a copy with other internals is refused by name', async () => {
    const refusal = namesBoth('/unlike/bundle.js')
    const [resource, numbers] = [resourceOf(unlike, 'a'), unlike.Stream.from(F, ['1'])]
    expect(
      await outcomeOf(
        app.Resource.of(F, 1)
          .chain(() => resource)
          .use(F.of),
      ),
    ).toEqual(refusal)
    expect(await outcomeOf(app.wire.resource(F, { a: () => resource }).use(F.of))).toEqual(refusal)
    expect(await outcomeOf(app.Stream.from(F, ['0']).concat(numbers).drain())).toEqual(refusal)
    expect(await outcomeOf(app.Stream.lines(numbers).drain())).toEqual(refusal)
    expect(await outcomeOf(unlike.Local.make(0).provide(F, 1, F.unit))).toEqual(refusal)
    expect(log).toEqual([])
  })
})

describe("the effects of another copy's interpreter are refused by name", () => {
  const [F, theirs] = [app.IO, sdk.IO]
  const resource = sdk.Resource.of(theirs, 1)

  it.each<[string, io.IO<unknown>]>([
    ['chain', F.chain(F.unit, () => theirs.unit)],
    [
      'a block',
      F.fx(function* ($) {
        yield* $(theirs.unit)
      }),
    ],
    [
      'a held Resource',
      F.fx(function* ($) {
        yield* resource.hold($)
      }),
    ],
    ["the other's retry", sdk.retry(F, theirs.unit, sdk.Schedule.once)],
    ['a stream of a Resource', app.Stream.fromResource(F, resource).drain()],
    ['a stream of a queue', app.Stream.fromQueue(F, theirs.unsafeRunSync(sdk.Queue.unbounded(theirs))).drain()],
    [
      'a stream',
      app.Stream.range(F, 0, 1)
        .concat(sdk.Stream.lift(theirs, theirs.of(1)))
        .drain(),
    ],
  ])('in %s', async (_, fa) => expect(await F.runOutcome(fa)).toEqual(namesBoth('/sdk/bundle.js')))

  it("from runAsync's callback, and from an invariant", async () => {
    const { reported } = await app.simulate(app.makeIO, () => F.runAsync(F.unit, () => theirs.unit))
    expect(reported.map(failed)).toEqual([namesBoth('/sdk/bundle.js')])
    const checking = app.cancelEverywhere(app.makeIO, () => ({ program: F.unit, invariant: () => theirs.of(false) }))
    await expect(checking).rejects.toThrow('Another copy of polyfx')
  })
})
