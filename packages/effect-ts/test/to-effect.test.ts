import * as Cause from 'effect/Cause'
import * as Context from 'effect/Context'
import * as Effect from 'effect/Effect'
import * as Exit from 'effect/Exit'
import * as Fiber from 'effect/Fiber'
import * as Random from 'effect/Random'
import * as TestClock from 'effect/testing/TestClock'
import { fromEffect, toEffect } from 'polyfx/effect-ts'
import { IO } from 'polyfx/io'
import { type Raise, readerT, retry, Schedule } from 'polyfx/std'
import { type Fx, harness, nextTurn } from '../../../test/support/harness'
import { type AnyF, onEachInterpreter } from '../../../test/support/interpreters'

class Db extends Context.Service<Db, { readonly name: string }>()('Db') {}
const boom = new Error('boom')

const onTestClock = <A>(body: () => Generator<Effect.Effect<unknown, unknown>, A, never>) =>
  Effect.runPromise(Effect.provide(Effect.gen(body), TestClock.layer()))

const reasons = async (effect: Effect.Effect<unknown, unknown>) => {
  const exit = await Effect.runPromiseExit(effect)
  return Exit.isFailure(exit) ? exit.cause.reasons : []
}

onEachInterpreter('toEffect', (make) => {
  const { F, log, note, slowNote } = harness(make)

  test('is lazy, runs anew each time, and passes any value untouched', async () => {
    const thenable = Promise.resolve(1)
    const effect = toEffect(F, F.as(note('ran'), thenable))
    expect(log).toEqual([])
    expect((await Effect.runPromise(Effect.all([effect, effect])))[1]).toBe(thenable)
    expect(log).toEqual(['ran', 'ran'])
  })

  test('on the real Clock, its times compare with those of a plain run, as a shared RateLimiter needs', async () => {
    const before = await F.runPromise(F.monotonic)
    const inside = await Effect.runPromise(toEffect(F, F.monotonic))
    expect(inside).toBeGreaterThanOrEqual(before)
    expect(inside).toBeLessThanOrEqual(await F.runPromise(F.monotonic))
  })

  test('a failure is the error', async () => {
    expect(await reasons(toEffect(F, F.throwError(boom)))).toMatchObject([{ _tag: 'Fail', error: boom }])
  })

  test('with types, a raise rolls back and is the error, and any other failure is a defect', async () => {
    const raising = toEffect(F, (raise: Raise<AnyF, string>) => F.guaranteeCase(raise('no'), ({ _tag }) => note(_tag)))
    expect(await reasons(raising)).toMatchObject([{ _tag: 'Fail', error: 'no' }])
    expect(log).toEqual(['Failed'])
    expect(await reasons(toEffect(F, () => F.throwError(boom)))).toMatchObject([{ _tag: 'Die', defect: boom }])
    expect(await Effect.runPromise(toEffect(F, () => F.of(1)))).toBe(1)
  })

  test('an interrupt waits for the finalizers, of every branch', () =>
    onTestClock(function* () {
      const branch = (ms: number) => F.onCancel(F.never, slowNote(ms, `released ${ms}`))
      const program = toEffect(F, F.parTraverse([20, 10], branch))
      const fiber = yield* Effect.forkChild(Effect.timeoutOption(program, 5))
      yield* TestClock.adjust(24)
      expect([log, fiber.pollUnsafe()]).toEqual([['released 10'], undefined])
      yield* TestClock.adjust(1)
      expect([log, fiber.pollUnsafe()?._tag]).toEqual([['released 10', 'released 20'], 'Success'])
    }))

  test('an uninterruptible Effect is not cancelled', () =>
    onTestClock(function* () {
      const program = Effect.uninterruptible(toEffect(F, slowNote(10, 'finished')))
      const fiber = yield* Effect.forkChild(Effect.timeoutOption(program, 5))
      yield* TestClock.adjust(10)
      yield* Fiber.await(fiber)
      expect(log).toEqual(['finished'])
    }))

  test("a failure after an interrupt goes to the instance's reportError", async () => {
    const reported: unknown[] = []
    const G = make({ reportError: (error) => reported.push(error) })
    const masked = G.uncancellable(() => G.followedBy(G.sleep(10), G.throwError('late')))
    await onTestClock(function* () {
      for (const fa of [masked, G.onCancel(G.never, G.throwError('finalizer'))]) {
        const fiber = yield* Effect.forkChild(Effect.timeoutOption(toEffect(G, fa), 5))
        yield* TestClock.adjust(10)
        yield* Fiber.join(fiber)
      }
    })
    expect(reported).toEqual(['late', 'finalizer'])
  })

  test('a program that interrupts its own caller is cancelled and cleaned up', async () => {
    const effect = Effect.withFiber((fiber) => {
      const interrupt = F.later(() => fiber.interruptUnsafe())
      return toEffect(F, F.onCancel(F.followedBy(interrupt, F.never), note('released')))
    })
    expect(await reasons(effect)).toMatchObject([{ _tag: 'Interrupt' }])
    expect(log).toEqual(['released'])
  })

  test('one adjustment of a TestClock drives sleeps, timeouts, retries and pools, to the millisecond', () =>
    onTestClock(function* () {
      const stamp = (name: string) => F.chain(F.now, (now) => note(`${name} ${now}`))
      const attempt = (name: string) => F.timeout(F.followedBy(stamp(name), F.never), 100)
      const item = (name: string) => F.attempt(retry(F, attempt(name), Schedule.spaced(1000).and(Schedule.recurs(1))))
      const program = F.followedBy(F.parTraverse(['a', 'b', 'c'], item, { concurrency: 2 }), F.monotonic)
      const fiber = yield* Effect.forkChild(toEffect(F, program))
      yield* TestClock.adjust('1 hour')
      expect(yield* Fiber.join(fiber)).toBe(2400)
      expect(log).toEqual(['a 0', 'b 0', 'a 1100', 'b 1100', 'c 1200', 'c 2300'])
    }))

  test('a cancelled sleep leaves no timer, and one of no time ends by itself', () =>
    onTestClock(function* () {
      yield* toEffect(F, F.race(F.sleep(1000), F.sleep(0)))
      expect(yield* TestClock.testClockWith((clock) => Effect.succeed(clock.stateUnsafe().sleeps))).toEqual([])
    }))

  test("F.random is Effect's Random", async () => {
    const seeded = <E>(effect: Effect.Effect<number, E>) => Effect.runPromise(Random.withSeed(effect, 7))
    expect(await seeded(toEffect(F, F.random))).toBe(await seeded(Random.next))
  })

  test('services and the span reach every fromEffect: in forks, pools, finalizers and a reader', async () => {
    const seen = Effect.withSpan(Effect.all([Db, Effect.currentSpan]), 'inner')
    const program = toEffect(F, (_, services: Context.Context<Db>) => {
      const ambient = Effect.map(Effect.all([Effect.serviceOption(Db), Effect.currentSpan]), ([db, span]) =>
        log.push(`${db._tag} ${span.name}`),
      )
      const look: Fx<unknown> = fromEffect(F, ambient)
      const Reader = readerT<number>()(F)
      const everywhere = F.tupled(
        F.chain(F.fork(F.followedBy(F.cede, look)), (fiber) => fiber.join),
        F.parTupled(look),
        F.timeoutTo(F.onCancel(F.never, look), 1, F.unit),
        Reader.provide(fromEffect(Reader, ambient), 0),
      )
      return F.followedBy(everywhere, fromEffect(F, seen, { services }))
    })
    const [db, span] = await Effect.runPromise(
      program.pipe(Effect.withSpan('outer'), Effect.provideService(Db, { name: 'test' })),
    )
    expect(log).toEqual(Array(4).fill('Some outer'))
    expect([db.name, span.name, span.parent]).toMatchObject(['test', 'inner', { value: { name: 'outer' } }])
  })

  test('runs that overlap keep their own services', async () => {
    const name = toEffect(F, F.followedBy(F.cede, fromEffect(F, Effect.serviceOption(Db))))
    const both = Effect.forEach(['a', 'b'], (n) => Effect.provideService(name, Db, { name: n }), { concurrency: 2 })
    expect(await Effect.runPromise(both)).toMatchObject([{ value: { name: 'a' } }, { value: { name: 'b' } }])
  })

  test.each<[string, Fx<unknown>]>([
    ['steps', F.unit],
    ['waits', F.cede],
    ['promises', F.effect(async () => 1)],
    ['Effects', fromEffect(F, Effect.void)],
  ])('an endless loop of %s lets the event loop turn, and can be interrupted', async (_, step) => {
    const fiber = Effect.runFork(toEffect(F, F.onCancel(F.forever(step), note('stopped'))))
    await nextTurn()
    await Effect.runPromise(Fiber.interrupt(fiber))
    expect(log).toEqual(['stopped'])
  })

  test('a pool of many items takes few turns of the event loop', async () => {
    let turns = 0
    const fiber = Effect.runFork(toEffect(F, F.parTraverse(Array(2000).keys(), F.of)))
    while (!fiber.pollUnsafe()) await nextTurn().then(() => turns++)
    expect(turns).toBeLessThan(20)
  })

  test('crossings do not overflow the stack, in a row or nested', async () => {
    await Effect.runPromise(Effect.forEach(Array(5000).keys(), (n) => toEffect(F, F.of(n)), { discard: true }))
    const nested = (depth: number, bottom: Fx<number>): Fx<number> =>
      F.defer(() => (depth === 0 ? bottom : F.map(fromEffect(F, toEffect(F, nested(depth - 1, bottom))), (n) => n + 1)))
    expect(await F.runPromise(nested(2000, F.of(0)))).toBe(2000)
    const controller = new AbortController()
    const aborting = F.onCancel(
      F.followedBy(
        F.later(() => controller.abort()),
        F.never,
      ),
      note('released'),
    )
    expect((await F.runOutcome(nested(2000, aborting), controller))._tag).toBe('Cancelled')
    expect(log).toEqual(['released'])
  })

  test('misuse is named', async () => {
    await expect(Effect.runPromise(toEffect(F, Promise.resolve() as never))).rejects.toThrow(/^toEffect: .* a Promise/)
    await expect(Effect.runPromise(toEffect(F, (() => 1) as never))).rejects.toThrow(/^toEffect: the callback must/)
    expect(() => toEffect(F.unit as never, F.unit)).toThrow(/^toEffect: expected an instance of ConcurrentEffect/)
  })
})

test('Effect.runSync runs an IO that never waits for the outside', () => {
  const count = IO.map(IO.parTraverse(Array(5000).keys(), IO.of), (all) => all.length)
  expect(Effect.runSync(toEffect(IO, count))).toBe(5000)
})

test('an interrupt is no error to Effect', async () => {
  const fiber = Effect.runFork(toEffect(IO, IO.never))
  await Effect.runPromise(Fiber.interrupt(fiber))
  const exit = fiber.pollUnsafe()!
  expect(Exit.isFailure(exit) && Cause.hasInterruptsOnly(exit.cause)).toBe(true)
})
