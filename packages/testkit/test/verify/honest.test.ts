import { Writable } from 'node:stream'
import * as Effect from 'effect/Effect'
import * as EffectStream from 'effect/Stream'
import * as t from 'io-ts'
import type { ConcurrentEffect, Runtime } from 'polyfx'
import { fromEffect, resourceFromEffect, streamFromEffect } from 'polyfx/effect-ts'
import { fetchJson } from 'polyfx/io-ts'
import { writeTo } from 'polyfx/node'
import { Deferred, Semaphore } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import { verify } from 'polyfx/testkit'
import { type Fx, gate } from '../../../../test/support/harness'
import { type AnyF, interpreters, type Make, onEachInterpreter } from '../../../../test/support/interpreters'
import { enumerate, type Program, verified } from './enumeration'

const uncancelled = {
  'a fork': ({ F, say }) => F.chain(F.fork(say('a', 'b')), (fiber) => F.followedBy(say('x'), fiber.join)),
  'a fork that is cancelled': ({ F, say }) =>
    F.chain(F.fork(F.onCancel(say('a'), say('b'))), (fiber) => F.followedBy(say('x'), fiber.cancel)),
  'a Semaphore': ({ F, say }) =>
    F.chain(Semaphore.make(F, 1), (lock) => F.parTupled(lock.withPermit(say('a')), lock.withPermit(say('x')))),
  'a Deferred': ({ F, say }) =>
    F.chain(Deferred.make<AnyF, number>(F), ({ get, complete }) =>
      F.parTupled(F.followedBy(get, say('a')), F.followedBy(complete(1), say('x'))),
    ),
  'a cede': ({ F, say }) => F.parTupled(F.followedBy(F.cede, say('a')), say('x')),
  'a Promise': ({ F, say, note }) =>
    F.parTupled(
      F.followedBy(
        F.effect(async () => note('a')),
        say('b'),
      ),
      say('x'),
    ),
  'a Promise that another fiber settles': ({ F, say }) => {
    const { open, opened } = gate()
    const wait = F.effect(() => opened)
    return F.parTupled(F.followedBy(wait, say('a')), F.followedBy(F.later(open), say('x')))
  },
  'timers that are due together': ({ F, note }) => F.parTraverse('ax', (name) => F.map(F.sleep(1), () => note(name))),
  'a timeout that ties': ({ F, say }) => F.timeoutTo(F.followedBy(F.sleep(1), say('a')), 1, say('x')),
  'a race whose loser has just woken': ({ F, say, note }) => {
    const loser = F.map(F.sleep(0), () => note('x'))
    return F.race(say('a'), loser)
  },
  'a faulty call under a timeout': ({ F, say, faulty }) => F.timeoutTo(faulty(say('a')), 5, say('x')),
} satisfies Record<string, Program>

const cancelled = {
  'finalizers and a mask': ({ F, say }) => {
    const masked = F.uncancellable(() => say('b', 'c'))
    return F.guarantee(F.followedBy(say('a'), F.followedBy(F.sleep(1), masked)), say('x', 'y'))
  },
  'two fibers with finalizers': ({ F, say }) => F.parTupled(F.onCancel(say('a'), say('b')), say('x')),
  'two faulty calls': ({ F, say, faulty }) => F.handleErrorWith(faulty(say('a')), () => faulty(say('x'))),
} satisfies Record<string, Program>

const cases = [uncancelled, cancelled].flatMap((programs) =>
  Object.entries<Program>(programs).map(([name, program]) => [name, program, programs === cancelled] as const),
)

/** Every merge of the words that keeps the order of each. */
const merges = (words: string[]): string[] =>
  words.every((word) => word === '')
    ? ['Completed']
    : words.flatMap((word, i) =>
        word ? merges(words.map((w, j) => (i === j ? w.slice(1) : w))).map((rest) => `${word[0]} ${rest}`) : [],
      )

const without = (some: Set<string>, others: Set<string>) => [...some].filter((trace) => !others.has(trace))

describe.each(cases)('verify, against an enumeration of %s', (_, program, cancel) => {
  it('sees every trace and no other with no bound, and the same on each interpreter', async () => {
    const bounds = { depth: Infinity, cancel }
    const all = await enumerate(interpreters[0]?.[1] as Make, program, bounds)
    expect(all.size).toBeGreaterThan(1)
    for (const [name, make] of interpreters) expect([name, await verified(make, program, bounds)]).toEqual([name, all])
  })

  it.each(interpreters)('sees every trace within 0, 1 and 2 deviations, on %s', async (_, make) => {
    for (const depth of [0, 1, 2]) {
      const reached = await enumerate(make, program, { depth, cancel })
      const seen = await verified(make, program, { depth, cancel })
      expect({ depth, missed: without(reached, seen) }).toEqual({ depth, missed: [] })
      if (depth === 0) expect(seen).toEqual(reached)
    }
  })
})

onEachInterpreter('verify', (make) => {
  const fibers =
    (...words: string[]): Program =>
    ({ F, say }) =>
      F.parTraverse(words, (word) => say(...word))

  it.each([[['ab', 'xy']], [['a', 'p', 'x']]])('sees every merge of the fibers %j', async (words) => {
    expect(await verified(make, fibers(...words), { depth: Infinity, cancel: false })).toEqual(new Set(merges(words)))
  })

  it('needs one deviation for each time that a fiber is passed over or cut off', async () => {
    const deviationsOf = (trace: string) => {
      const stretches = trace.replace(/ |Completed/g, '').match(/[abc]+|[xyz]+/g) ?? []
      // The last two end because their fibers do.
      return Number(trace.startsWith('x')) + stretches.length - 2
    }
    for (const depth of [0, 1, 2]) {
      const within = merges(['abc', 'xyz']).filter((trace) => deviationsOf(trace) <= depth)
      expect(await verified(make, fibers('abc', 'xyz'), { depth, cancel: false })).toEqual(new Set(within))
    }
  })

  it('needs one deviation for a fiber to overtake the one that settles its Promise', async () => {
    const seen = await verified(make, uncancelled['a Promise that another fiber settles'], { depth: 1, cancel: false })
    expect(seen).toEqual(new Set(['x a Completed', 'a x Completed']))
  })

  it('counts each schedule once in runs', async () => {
    const schedules = new Set<string>()
    let events: unknown[] = []
    const watching = ({ schedule, setTimer, shouldYield, ...rest }: Runtime): Runtime => {
      let tasks = 0
      const noted = (task: () => void, id = tasks++) => Object.assign(() => (events.push(id), task()), task)
      events = []
      return {
        ...rest,
        schedule: (task) => schedule(noted(task)),
        setTimer: (ms, task) => setTimer(ms, noted(task)),
        shouldYield: () => (events.push('step'), shouldYield()),
      }
    }
    const { runs } = await verify(
      (runtime) => make(watching(runtime as Runtime)),
      (F) => ({
        program: F.parTraverse([F.cede, F.sleep(1), F.sleep(1)], (wait) => F.followedBy(wait, F.unit)),
        invariant: () => void schedules.add(events.join()),
      }),
      { depth: 2, cancel: false },
    )
    expect(runs).toBeGreaterThan(20)
    expect(schedules.size).toBe(runs)
  })
})

it.each(['a fork', 'timers that are due together', 'a race whose loser has just woken'] as const)(
  'verify sees the same traces of %s at each depth on each interpreter',
  async (name) => {
    for (const depth of [0, 1, 2]) {
      const sets = []
      for (const [, make] of interpreters) sets.push(await verified(make, uncancelled[name], { depth, cancel: true }))
      expect(sets).toEqual([sets[0], sets[0], sets[0]])
    }
  },
)

const waitsForPromise: Record<string, (F: ConcurrentEffect<AnyF>, promise: Promise<void>) => Fx<unknown>> = {
  fetchJson: (F, promise) =>
    fetchJson(F, t.number, 'http://127.0.0.1', { fetch: () => promise.then(() => new Response('1')) }),
  'Stream.fromCallback': (F, promise) =>
    Stream.fromCallback(F, ({ end }) => (void promise.then(end), () => {}), { capacity: 1, whenFull: 'fail' }).drain(),
  writeTo: (F, promise) =>
    writeTo(F, Stream.from(F, ['a']), new Writable({ write: (_, __, done) => void promise.then(() => done()) })),
  fromEffect: (F, promise) =>
    fromEffect(
      F,
      Effect.promise(() => promise),
    ),
  streamFromEffect: (F, promise) => streamFromEffect(F, EffectStream.fromEffect(Effect.promise(() => promise))).drain(),
  resourceFromEffect: (F, promise) =>
    resourceFromEffect(
      F,
      Effect.promise(() => promise),
    ).use(F.of),
}

onEachInterpreter('a fiber whose Promise another fiber settles', (make) => {
  test.each(Object.entries(waitsForPromise))('is tried before and after that one, in %s', async (_, wait) => {
    const orders = new Set<string>()
    const setup = (F: ConcurrentEffect<AnyF>) => {
      const log: string[] = []
      let settle!: () => void
      const waiter = F.map(wait(F, new Promise((resolve) => (settle = resolve))), () => log.push('waiter'))
      const settler = F.tupled(
        F.sleep(1),
        F.later(() => settle()),
        F.later(() => log.push('settler')),
      )
      return { program: F.parTupled(waiter, settler), invariant: () => void orders.add(log.join()) }
    }
    await verify(make, setup, { depth: 1, cancel: false })
    expect([...orders].sort()).toEqual(['settler,waiter', 'waiter,settler'])
  })
})
