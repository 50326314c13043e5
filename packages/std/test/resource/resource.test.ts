import type { ConcurrentEffect, Kind } from 'polyfx'
import { Outcome } from 'polyfx'
import { IO } from 'polyfx/io'
import { PromiseK } from 'polyfx/promise'
import { Resource, Semaphore } from 'polyfx/std'
import { cancelEverywhere, explore, runVirtual, simulate, type SimulateOptions } from 'polyfx/testkit'
import { type AnyF, onEachInterpreter } from '../../../../test/support/interpreters'
import { type Ledger, ledger } from './ledger'

type Program = (F: ConcurrentEffect<AnyF>, book: Ledger<AnyF>) => Kind<AnyF, unknown>

onEachInterpreter('Resource', (make) => {
  const play = async (program: Program, options?: SimulateOptions) => {
    let events: string[] = []
    const result = await simulate(
      make,
      (F) => {
        const book = ledger(F)
        events = book.events
        return program(F, book)
      },
      options,
    )
    return { ...result, events }
  }

  describe('use', () => {
    it('acquires nothing until it is run, and anew for each run', async () => {
      const { events } = await play((F, { resource, note }) => {
        resource('unused').map(String).use(F.of)
        const once = resource('a').use(note)
        return F.followedBy(once, once)
      })
      expect(events).toEqual(['+a', 'a', '-a Completed', '+a', 'a', '-a Completed'])
    })

    it('releases in reverse, before what follows', async () => {
      const { events, outcome } = await play((F, { resource, note }) => {
        const both = resource('a').chain((a) => resource('b', { releaseMs: 5 }).map((b) => a + b))
        return F.tap(both.use(F.of), note)
      })
      expect(outcome).toEqual(Outcome.completed('ab'))
      expect(events).toEqual(['+a', '+b', '-b Completed', '-a Completed', 'ab'])
    })

    it.each<[string, Program]>([
      ['use', (F, { resource }) => resource('a').use(boom)],
      ['map', (F, { resource }) => resource('a').map(boom).use(F.of)],
      ['chain', (F, { resource }) => resource('a').chain(boom).use(F.of)],
    ])('releases once, told of the error, when the callback of %s throws', async (_, program) => {
      expect(await play(program)).toMatchObject({ outcome: Outcome.failed('boom'), events: ['+a', '-a Failed'] })
    })

    it('releases only what was acquired when an acquire fails', async () => {
      const run = await play((F, { resource, note }) =>
        resource('a')
          .chain(() => resource('b', { acquireFails: true }))
          .use(note),
      )
      expect(run).toMatchObject({ outcome: Outcome.failed('acquire b'), events: ['+a', '-a Failed'] })
    })

    it('lets a slow acquire end under a timeout, skips the use and releases', async () => {
      const run = await play((F, { resource, note }) =>
        F.timeoutTo(resource('a', { acquireMs: 100 }).use(note), 10, F.of('late')),
      )
      expect(run).toMatchObject({ outcome: Outcome.completed('late'), elapsed: 100, events: ['+a', '-a Cancelled'] })
    })

    it('runs one whole release when cancelled as the use ends, and again during the release', async () => {
      const { events, elapsed } = await play((F, { resource }) =>
        F.chain(F.fork(resource('a', { releaseMs: 50 }).use(() => F.sleep(10))), (fiber) =>
          F.parTraverse([10, 30], (ms) => F.followedBy(F.sleep(ms), fiber.cancel)),
        ),
      )
      expect(events).toEqual(['+a', expect.stringMatching(/^-a C/)])
      expect(elapsed).toBe(60)
    })

    it('passes a thenable and an undefined error untouched', async () => {
      const thenable = Promise.resolve(1)
      const run = await play((F) => Resource.of(F, thenable).use((value) => F.of(value === thenable)))
      expect(run.outcome).toEqual(Outcome.completed(true))
      const failing = await play((F) => Resource.make(F, F.unit, () => F.throwError(undefined)).use(F.of))
      expect(failing.outcome).toEqual(Outcome.failed(undefined))
    })
  })

  describe('with three resources', () => {
    const endings = ['succeeds', 'fails', 'is cancelled'] as const
    const failures = ['', 'a', 'b', 'c', 'ab', 'ac', 'bc', 'abc']
    it.each(endings)('does as nested brackets do for each set of failing releases, when the use %s', async (ending) => {
      const use = (F: ConcurrentEffect<AnyF>) =>
        ending === 'succeeds' ? F.of(1) : ending === 'fails' ? F.throwError('use') : F.never
      for (const failing of failures) {
        const bracketed = await play(
          (F, { note }) =>
            ['c', 'b', 'a'].reduce<Kind<AnyF, unknown>>(
              (inner, name) =>
                F.bracketCase(
                  note(`+${name}`),
                  () => inner,
                  (_, { _tag }) =>
                    F.followedBy(
                      note(`-${name} ${_tag}`),
                      F.when(failing.includes(name), F.throwError(`release ${name}`)),
                    ),
                ),
              use(F),
            ),
          { cancelAt: 5 },
        )
        const chained = await play(
          (F, { resource }) =>
            Resource.monad(F)
              .traverse('abc', (name) => resource(name, { releaseFails: failing.includes(name) }))
              .use(() => use(F)),
          { cancelAt: 5 },
        )
        expect(chained).toEqual(bracketed)
      }
    })

    it('tries all, and surfaces the error, when the middle release throws', async () => {
      const run = await play((F, { resource }) =>
        Resource.monad(F)
          .tupled(resource('a'), Resource.make(F, F.unit, boom), resource('c'))
          .use(F.of),
      )
      expect(run).toMatchObject({
        outcome: Outcome.failed('boom'),
        events: ['+a', '+c', '-c Completed', '-a Failed'],
        reported: [],
      })
    })
  })

  describe('100,000 in a chain', () => {
    const size = 100_000
    type Link = (i: number) => Resource<AnyF, number>
    const leftwards = (link: Link) => {
      let all = link(0)
      for (let i = 1; i < size; i++) all = all.chain(() => link(i))
      return all
    }
    const rightwards = (link: Link, i = 0): Resource<AnyF, number> =>
      i === size - 1 ? link(i) : link(i).chain(() => rightwards(link, i + 1))

    it.each([
      ['left', leftwards],
      ['right', rightwards],
    ])('nested to the %s are released in reverse', async (_, nest) => {
      const F = make()
      const released: number[] = []
      const last = await F.runPromise(nest((i) => Resource.make(F, F.of(i), () => F.of(released.push(i)))).use(F.of))
      expect(last).toBe(size - 1)
      expect(released).toHaveLength(size)
      expect(released.every((i, at) => i === size - 1 - at)).toBe(true)
    })

    it('of maps and handlers do not overflow', async () => {
      const F = make()
      const R = Resource.monad(F)
      let releases = 0
      let all = Resource.make(F, F.of(0), () => F.of(releases++))
      for (let i = 0; i < size; i++) all = i % 10 ? all.map((n) => n + 1) : R.handleErrorWith(all, () => R.of(-1))
      expect([await F.runPromise(all.use(F.of)), releases]).toEqual([90_000, 1])
    })
  })

  describe('cancellable', () => {
    it('gives up the wait on a cancel, and releases only what it got', async () => {
      const free = await runVirtual(make, (F) =>
        F.chain(Semaphore.make(F, 1), (lock) => {
          const permit = Resource.cancellable(F, lock.acquire, () => lock.release)
          const contended = permit.use(() => F.timeoutTo(permit.use(F.of), 10, F.of('gave up')))
          return F.tupled(contended, lock.available)
        }),
      )
      expect(free).toEqual(['gave up', 1])
    })
  })

  describe('hold', () => {
    it('holds to the end of the block, in order with $.guarantee', async () => {
      const { events } = await play((F, { resource, note }) =>
        F.fx(function* ($) {
          const a = yield* resource('a').hold($)
          yield* $.guarantee(note('between'))
          const b = yield* resource('b').hold($)
          yield* $(note(a + b))
        }),
      )
      expect(events).toEqual(['+a', '+b', 'ab', '-b Completed', 'between', '-a Completed'])
    })

    it('throws a failed acquire at the yield, with nothing left held', async () => {
      const { events } = await play((F, { resource, note }) =>
        F.fx(function* ($) {
          const broken = resource('a').chain(() => resource('b', { acquireFails: true }))
          try {
            yield* broken.hold($)
          } catch (error) {
            yield* $(note(`caught ${error}`))
          }
        }),
      )
      expect(events).toEqual(['+a', '-a Failed', 'caught acquire b'])
    })

    it('releases when a Left ends an fxEither block', async () => {
      const { events } = await play((F, { resource, note }) =>
        F.fxEither(function* ($) {
          yield* resource('a').hold($)
          yield* $.either({ _tag: 'Left', left: 'no' } as const)
          yield* $(note('unreachable'))
        }),
      )
      expect(events).toEqual(['+a', '-a Completed'])
    })
  })

  describe('in parallel', () => {
    it('acquires at once, keeps the shape, and releases the last acquired first', async () => {
      const run = await play((F, { resource }) => {
        const pair = Resource.parTupled(F, resource('b', { acquireMs: 10 }), resource('c', { acquireMs: 20 }))
        return Resource.parStruct(F, { slow: resource('a', { acquireMs: 30 }), pair }).use(F.of)
      })
      expect(run).toMatchObject({
        outcome: Outcome.completed({ slow: 'a', pair: ['b', 'c'] }),
        elapsed: 30,
        events: ['+b', '+c', '+a', '-a Completed', '-c Completed', '-b Completed'],
      })
    })

    it('lets a begun acquire end after a failure, releases it, and starts nothing new', async () => {
      const run = await play((F, { resource, note }) => {
        const open = (name: string) =>
          resource(name, name === 'a' ? { acquireMs: 5, acquireFails: true } : { acquireMs: 9 })
        return Resource.parTraverse(F, 'abcd', open, { concurrency: 2 }).use(() => note('used'))
      })
      expect(run).toMatchObject({ outcome: Outcome.failed('acquire a'), events: ['+b', '-b Failed'], elapsed: 9 })
    })

    it('gives an empty tuple for nothing', async () => {
      expect(await runVirtual(make, (F) => Resource.parTupled(F).use(F.of))).toEqual([])
    })

    it('keeps the order within each branch, however the fibers interleave', async () => {
      const traces = await explore(make, (F) => {
        const { resource, events } = ledger(F)
        const branch = (name: string) => resource(`${name}1`).chain(() => resource(`${name}2`))
        return F.as(Resource.parTraverse(F, 'ab', branch).use(F.of), events)
      })
      for (const events of traces) {
        const names = events.map((event) => event.slice(1, 3))
        expect(names.slice(4)).toEqual(names.slice(0, 4).reverse())
      }
      expect(new Set(traces.map(String)).size).toBeGreaterThan(1)
    })
  })

  describe('monad', () => {
    it('releases the part that failed before a handler runs', async () => {
      const { events } = await play((F, { resource, note }) => {
        const R = Resource.monad(F)
        const primary = resource('lock').chain(() => resource('primary', { acquireFails: true }))
        return R.tupled(
          resource('log'),
          R.handleErrorWith(primary, () => resource('spare')),
        ).use((names) => note(names.join()))
      })
      expect(events).toEqual([
        '+log',
        '+lock',
        '-lock Failed',
        '+spare',
        'log,spare',
        '-spare Completed',
        '-log Completed',
      ])
    })

    it('has an fx whose catch sees a failure, and whose finally runs on a cancel', async () => {
      const run = await play(
        (F, { resource, events }) =>
          Resource.monad(F)
            .fx(function* ($) {
              try {
                yield* $(resource('a'))
                yield* $(resource('b', { acquireFails: true }))
              } catch (error) {
                events.push(`caught ${error}`)
                yield* $(Resource.lift(F, F.never))
              } finally {
                events.push('finally')
              }
            })
            .use(F.of),
        { cancelAt: 1 },
      )
      expect(run).toMatchObject({ events: ['+a', 'caught acquire b', 'finally', '-a Cancelled'], reported: [] })
    })
  })

  describe('cancelled at every step', () => {
    const nested = ({ resource }: Ledger<AnyF>, name: string) =>
      resource(`${name}1`, { acquireMs: 1, releaseMs: 1 }).chain(() => resource(`${name}2`))
    it.each<[string, Program]>([
      ['use', (F, book) => nested(book, 'a').use(() => F.sleep(1))],
      ['parTraverse', (F, book) => Resource.parTraverse(F, 'abc', (name) => nested(book, name)).use(F.of)],
      ['background', (F, book) => Resource.background(F, nested(book, 'a').use(F.of)).use(() => F.sleep(1))],
      [
        'allocate',
        (F, book) =>
          F.bracket(
            nested(book, 'a').allocate,
            () => F.cede,
            ({ release }) => release,
          ),
      ],
      [
        'hold',
        (F, book) =>
          F.fx(function* ($) {
            yield* nested(book, 'a').hold($)
            yield* nested(book, 'b').hold($)
          }),
      ],
      [
        'handleErrorWith',
        (F, book) => {
          const R = Resource.monad(F)
          const broken = nested(book, 'a').chain(() => book.resource('x', { acquireFails: true }))
          return R.handleErrorWith(broken, () => nested(book, 'b')).use(F.of)
        },
      ],
    ])('%s releases each thing exactly once', async (_, program) => {
      const points = await cancelEverywhere(make, (F) => {
        const book = ledger(F)
        return { program: program(F, book), invariant: book.balanced }
      })
      expect(points).toBeGreaterThan(5)
    })
  })

  describe('misuse', () => {
    const bad = 7 as never
    const foreign = Resource.of(make().URI === (IO.URI as string) ? (PromiseK as never) : IO, 1) as never
    it.each<[RegExp, (F: ConcurrentEffect<AnyF>) => Resource<AnyF, unknown>]>([
      [/^Resource.make: expected an effect/, (F) => Resource.make(F, bad, F.of)],
      [/^Resource.make: expected a function/, (F) => Resource.make(F, F.unit, bad)],
      [/^Resource.make: the callback must return an effect/, (F) => Resource.make(F, F.unit, () => bad)],
      [/^Resource.lift: expected an effect/, (F) => Resource.lift(F, bad)],
      [/^Resource.background: expected an effect/, (F) => Resource.background(F, bad)],
      [/^Resource.map: expected a function/, (F) => Resource.of(F, 1).map(bad)],
      [/^Resource.chain: expected a Resource.*Resource.lift/, (F) => Resource.of(F, 1).chain(F.of as never)],
      [/^Resource.chain: expected a Resource of.*polyfx\/Resource</, (F) => Resource.of(F, 1).chain(() => foreign)],
      [/^Resource.parTupled: expected a Resource/, (F) => Resource.parTupled(F, Resource.of(F, 1), bad)],
      [/^Resource.parStruct: expected a record/, (F) => Resource.parStruct(F, bad)],
      [/^Resource.parStruct: expected a record/, (F) => Resource.parStruct(F, new Map([['a', bad]]) as never)],
      [/^Resource.parTraverse: expected an array/, (F) => Resource.parTraverse(F, bad, () => bad)],
      [/concurrency must be/, (F) => Resource.parTraverse(F, [1], (n) => Resource.of(F, n), { concurrency: 0 })],
    ])('fails with %s', async (message, resource) => {
      await expect(runVirtual(make, (F) => resource(F).use(F.of))).rejects.toThrow(message)
    })

    it('names an async callback of use, and still releases', async () => {
      const run = await play((F, { resource }) => resource('a').use((async () => 1) as never))
      expect(run.events).toEqual(['+a', '-a Failed'])
      expect(run.outcome).toMatchObject({ error: { message: expect.stringMatching(/^Resource.use: .*a Promise/) } })
    })

    it('throws when the instance or the $ is left out', () => {
      const F = make()
      expect(() => Resource.make(F.unit as never, bad, bad)).toThrow(/^Resource.make: expected an instance of Bracket/)
      expect(() => Resource.of(F, 1).hold(bad)).toThrow(/^Resource.hold: expected the \$/)
    })
  })
})

function boom(): never {
  throw 'boom'
}
