import * as Cause from 'effect/Cause'
import * as Channel from 'effect/Channel'
import * as Context from 'effect/Context'
import * as Effect from 'effect/Effect'
import * as Exit from 'effect/Exit'
import * as Fiber from 'effect/Fiber'
import * as Layer from 'effect/Layer'
import * as EffectQueue from 'effect/Queue'
import * as EffectStream from 'effect/Stream'
import * as TestClock from 'effect/testing/TestClock'
import { fromEffect, resourceFromEffect, resourceToEffect, streamFromEffect, streamToEffect } from 'polyfx/effect-ts'
import { IO } from 'polyfx/io'
import { type Raise, Resource, withRaise } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import { cancelled, completed, failed, harness } from '../../../test/support/harness'
import { type AnyF, onEachInterpreter } from '../../../test/support/interpreters'
import { verified } from '../../../test/support/verified'

const { DEPTH = 1 } = process.env
const boom = new Error('boom')
const bang = new Error('bang')
class User extends Context.Service<User, string>()('User') {}

/** A run inside an Effect reports to its own instance, and not to the simulation around it. */
const reportError = jest.fn()
afterEach(() => expect(reportError).not.toHaveBeenCalled())

onEachInterpreter('Streams and Resources', (make) => {
  const { F, log, note, run, slowNote } = harness((runtime) => make({ reportError, ...runtime }))
  const inEffect = <A>(effect: Effect.Effect<A, unknown>) => run(fromEffect(F, Effect.exit(effect)))

  describe('to Effect', () => {
    const connection = Resource.make(F, note('open'), (_, { _tag }) => slowNote(5, _tag))
    const rows = (until: number) =>
      Stream.fromResource(F, connection).chain(() => Stream.range(F, 0, until).tap((n) => slowNote(10, n)))
    const next = Effect.sync(() => log.push('next'))

    test('a stream is run anew each time, and what follows it waits for its close', async () => {
      const first = EffectStream.take(streamToEffect(F, rows(Infinity)), 2)
      const { outcome } = await inEffect(EffectStream.runCollect(EffectStream.concat(first, first)))
      expect(outcome).toEqual(completed(Exit.succeed([0, 1, 0, 1])))
      expect(log).toEqual(['open', 0, 1, 'Completed', 'open', 0, 1, 'Completed'])
    })

    test('a timeout of a read cancels it, and closes the stream before the fallback begins', async () => {
      const orElse = () => EffectStream.fromEffect(next)
      await inEffect(
        EffectStream.runDrain(EffectStream.timeoutOrElse(streamToEffect(F, rows(9)), { duration: 1, orElse })),
      )
      expect(log).toEqual(['open', 'Cancelled', 'next'])
    })

    test('a read after an interrupted one is a defect, and no end', async () => {
      const reading = Effect.flatMap(EffectStream.toPull(streamToEffect(F, rows(9))), (pull) =>
        Effect.andThen(Effect.timeoutOption(pull, 1), pull),
      )
      const { outcome } = await run(fromEffect(F, Effect.scoped(reading)))
      expect(outcome).toMatchObject(failed({ message: expect.stringMatching('cannot be read on') }))
    })

    test('a read after the end gives the end again, and two at once are a defect', async () => {
      const stream = streamToEffect(F, rows(0))
      const twice = Effect.flatMap(EffectStream.toPull(stream), (pull) =>
        Effect.all([Effect.flip(pull), Effect.flip(pull)]),
      )
      expect((await run(fromEffect(F, Effect.scoped(twice)))).outcome).toEqual(completed([Cause.Done(), Cause.Done()]))
      const atOnce = Effect.scopedWith((scope) =>
        Effect.flatMap(Channel.toPullScoped(streamToEffect(F, rows(1)).channel, scope), (pull) =>
          Effect.all([pull, pull], { concurrency: 2 }),
        ),
      )
      const { outcome } = await run(fromEffect(F, atOnce))
      expect(outcome).toMatchObject(failed({ message: expect.stringMatching('twice at once') }))
    })

    test('a use that fails with Done has failed', async () => {
      await inEffect(Effect.scoped(Effect.andThen(resourceToEffect(F, connection), Cause.done())))
      expect(log).toEqual(['open', 'Failed'])
    })

    test.each<[string, (stream: EffectStream.Stream<number, unknown>) => EffectStream.Stream<unknown, unknown>]>([
      ['merge', (stream) => EffectStream.merge(stream, EffectStream.empty)],
      ['flatMap', (stream) => EffectStream.flatMap(EffectStream.make(1), () => stream, { concurrency: 2 })],
      ['switchMap', (stream) => EffectStream.switchMap(EffectStream.make(1), () => stream)],
      ['buffer', (stream) => EffectStream.buffer(stream, { capacity: 2 })],
      ['ensuring', (stream) => EffectStream.ensuring(stream, Effect.void)],
    ])('a Resource in a stream that ends under %s has succeeded', async (_, operator) => {
      const stream = EffectStream.unwrap(Effect.as(resourceToEffect(F, connection), EffectStream.make(1)))
      await inEffect(EffectStream.runDrain(operator(stream)))
      expect(log).toEqual(['open', 'Completed'])
    })

    test.each([
      ['ends, and the work succeeds', rows(1), Effect.void, 'Completed'],
      ['ends, and the work fails', rows(1), Effect.fail(boom), 'Failed'],
      [
        'has a buffer and a handler inside, and the work fails',
        Stream.fromResource(F, connection).chain(() =>
          Stream.range(F, 0, 1)
            .tap(note)
            .buffer(2)
            .handleErrorWith(() => rows(0)),
        ),
        Effect.fail(boom),
        'Failed',
      ],
      [
        'fails',
        Stream.fromResource(F, connection).chain(() =>
          Stream.range(F, 0, 1)
            .tap(note)
            .concat(Stream.lift(F, F.throwError(boom))),
        ),
        Effect.void,
        'Failed',
      ],
    ])('a stream stays open for concurrent work on its items when it %s', async (_, stream, result, told) => {
      const work = () => Effect.andThen(Effect.delay(next, 100), result)
      await inEffect(EffectStream.runDrain(EffectStream.mapEffect(streamToEffect(F, stream), work, { concurrency: 4 })))
      expect(log).toEqual(['open', 0, 'next', told])
    })

    test('a read ahead that is interrupted leaves the release to be told of the success', async () => {
      const first = streamToEffect(F, rows(9)).pipe(EffectStream.buffer({ capacity: 4 }), EffectStream.take(1))
      await inEffect(EffectStream.runForEach(first, () => Effect.delay(next, 5)))
      expect(log).toEqual(['open', 0, 'next', 'Completed'])
    })

    describe('after a read ahead was interrupted', () => {
      const firstOf = <E>(stream: EffectStream.Stream<number, E>) =>
        inEffect(
          stream.pipe(
            EffectStream.buffer({ capacity: 4 }),
            EffectStream.take(1),
            EffectStream.tap(() => Effect.sleep(5)),
            EffectStream.runCollect,
          ),
        )

      test('its late raise leaves the success as it is', async () => {
        const stream = streamToEffect(F, (raise: Raise<AnyF, string>) =>
          Stream.range(F, 0, 1).concat(
            Stream.lift(
              F,
              F.uncancellable(() => F.followedBy(F.sleep(100), raise('late'))),
            ),
          ),
        )
        expect((await firstOf(stream)).outcome).toEqual(completed(Exit.succeed([0])))
      })

      test('a release that fails is still a defect', async () => {
        const stream = streamToEffect(F, rows(9).guarantee(F.throwError(bang)))
        expect((await firstOf(stream)).outcome).toEqual(completed(Exit.die(bang)))
      })
    })

    test('with no types, a failure is the error', async () => {
      const stream = EffectStream.runDrain(streamToEffect(F, Stream.lift(F, F.throwError(boom))))
      const resource = Effect.scoped(resourceToEffect(F, Resource.lift(F, F.throwError(boom))))
      for (const effect of [stream, resource]) expect(await Effect.runPromise(Effect.flip(effect))).toBe(boom)
    })

    test('a close that fails is a defect after a success, and is reported after a failure', async () => {
      const reported: unknown[] = []
      const F = make({ reportError: (error) => reported.push(error) })
      const stream = streamToEffect(F, Stream.range(F, 0, 9).guarantee(F.throwError(bang)))
      expect([await Effect.runPromiseExit(EffectStream.runHead(stream)), reported]).toEqual([Exit.die(bang), []])
      const failing = EffectStream.runForEach(stream, () => Effect.fail(boom))
      expect([await Effect.runPromiseExit(failing), reported]).toEqual([Exit.fail(boom), [bang]])
    })

    test('a linked fiber that fails between two reads fails the second', async () => {
      const heartbeat = Resource.linked(F, F.followedBy(F.sleep(1), F.throwError(boom)))
      const stream = streamToEffect(
        F,
        Stream.fromResource(F, heartbeat).chain(() => Stream.range(F, 0, 9)),
      )
      const { outcome, reported } = await inEffect(EffectStream.runForEach(stream, () => Effect.sleep(10)))
      expect([outcome, reported]).toEqual([completed(Exit.fail(boom)), []])
    })

    test('a long stream of quick items needs no stack', async () => {
      expect(await Effect.runPromise(EffectStream.runCount(streamToEffect(F, Stream.range(F, 0, 20_000))))).toBe(20_000)
    })

    test("a Resource's fibers outlive the fiber that built its Layer, on the TestClock and with the services", () => {
      const greeting = fromEffect(F, Effect.map(User, String), { services: Context.empty() as Context.Context<User> })
      const ticking = Resource.background(F, F.forever(F.followedBy(F.sleep(1000), F.chain(greeting, note))))
      const layer = Layer.effectDiscard(
        resourceToEffect(
          F,
          connection.chain(() => ticking),
        ),
      )
      return Effect.gen(function* () {
        const application = yield* Effect.forkChild(Effect.provide(Effect.sleep(2500), layer))
        yield* TestClock.adjust('1 minute')
        yield* Fiber.join(application)
        expect(log).toEqual(['open', 'ada', 'ada', 'Completed'])
      }).pipe(Effect.provideService(User, 'ada'), Effect.provide(TestClock.layer()), Effect.runPromise)
    })

    test('what is of another kind is named', async () => {
      const stream = EffectStream.runDrain(streamToEffect(F, F.unit as never))
      await expect(Effect.runPromise(stream)).rejects.toThrow('streamToEffect: expected a Stream of polyfx/')
      const resource = Effect.scoped(resourceToEffect(F, () => 1 as never))
      await expect(Effect.runPromise(resource)).rejects.toThrow(/expected a Resource of .*, but got 1\n {2}In:/)
    })
  })

  describe('from Effect', () => {
    const describeExit = (exit: Exit.Exit<unknown, unknown>) =>
      Exit.isSuccess(exit) ? 'success' : Cause.hasInterrupts(exit.cause) ? 'interrupt' : Cause.squash(exit.cause)
    const say = (entry: unknown) => Effect.sync(() => void log.push(entry))
    const connection = Effect.acquireRelease(say('open'), (_, exit) => Effect.delay(say(describeExit(exit)), 5))
    const rows = EffectStream.unwrap(
      Effect.as(connection, EffectStream.make(0, 1).pipe(EffectStream.rechunk(1), EffectStream.tap(say))),
    )
    const sorts = {
      stream: (use: ReturnType<typeof note>) =>
        streamFromEffect(F, rows)
          .take(1)
          .forEach(() => use),
      resource: (use: ReturnType<typeof note>) =>
        resourceFromEffect(F, Effect.andThen(connection, say(0))).use(() => use),
    }

    describe.each(Object.entries(sorts))('a %s', (_, using) => {
      test.each([
        ['success', F.sleep(10), completed(undefined)],
        [boom, F.throwError(boom), failed(boom)],
        ['interrupt', F.never, cancelled],
      ])('closes its Scope with %p, and is waited for', async (exit, use, ending) => {
        const { outcome, reported } = await run(F.guarantee(using(use), note('next')), { cancelAt: 100 })
        expect([outcome, reported, log]).toEqual([ending, [], ['open', 0, exit, 'next']])
      })

      test('shows its finalizers a raise as the error itself', async () => {
        const { outcome } = await run(withRaise(F, (raise: Raise<AnyF, string>) => using(raise('no'))))
        expect([outcome, log]).toEqual([completed({ _tag: 'Left', left: 'no' }), ['open', 0, 'no']])
      })
    })

    test("a stream's Scope stays open for the work on its last items", async () => {
      await run(
        streamFromEffect(F, rows)
          .mapEffect((n) => slowNote(100, `used ${n}`), { concurrency: 5 })
          .drain(),
      )
      expect(log).toEqual(['open', 0, 1, 'used 0', 'used 1', 'success'])
    })

    test.each([
      ['a cancel', EffectStream.never, 'interrupt', 10],
      ['a failure of the source', EffectStream.fail(boom), boom, undefined],
    ])('and so it does after %s', async (_, rest, exit, cancelAt) => {
      const source = EffectStream.unwrap(Effect.as(connection, EffectStream.concat(EffectStream.make(0), rest)))
      const work = F.uncancellable(() => slowNote(100, 'used'))
      await run(
        streamFromEffect(F, source)
          .mapEffect(() => work, { concurrency: 2 })
          .drain(),
        { cancelAt },
      )
      expect(log).toEqual(['open', 'used', exit])
    })

    test('a read ahead that is stopped leaves the Scope to be told of the success', async () => {
      const source = EffectStream.unwrap(
        Effect.as(connection, EffectStream.concat(EffectStream.make(0), EffectStream.never)),
      )
      await run(
        streamFromEffect(F, source)
          .buffer(2)
          .take(1)
          .forEach(() => slowNote(100, 'used')),
      )
      expect(log).toEqual(['open', 'used', 'success'])
    })

    test('a child that a stream forks lives as long as the stream', async () => {
      const fed = Effect.gen(function* () {
        const queue = yield* EffectQueue.unbounded<number>()
        yield* Effect.forkChild(Effect.forever(Effect.delay(EffectQueue.offer(queue, 1), 10)))
        return EffectStream.fromQueue(queue)
      })
      const { outcome } = await run(streamFromEffect(F, EffectStream.unwrap(fed)).take(3).toArray())
      expect(outcome).toEqual(completed([1, 1, 1]))
    })

    test('a typed error is raised after the items, with the services that are given', async () => {
      const stream = EffectStream.concat(EffectStream.fromEffect(User), EffectStream.fail('no'))
      const services = Context.make(User, 'ada')
      const { outcome } = await run(
        withRaise(F, (raise: Raise<AnyF, string>) => streamFromEffect(F, stream, { raise, services }).forEach(note)),
      )
      expect([outcome, log]).toEqual([completed({ _tag: 'Left', left: 'no' }), ['ada']])
    })

    test("a finalizer's defect is the failure after a success, and is reported after a failure", async () => {
      const resource = resourceFromEffect(
        F,
        Effect.addFinalizer(() => Effect.die(bang)),
      )
      expect(await run(resource.use(() => F.unit))).toMatchObject({ outcome: failed(bang), reported: [] })
      expect(await run(resource.use(() => F.throwError(boom)))).toMatchObject({
        outcome: failed(boom),
        reported: [bang],
      })
      expect(
        await run(
          resource.use(() => F.never),
          { cancelAt: 1 },
        ),
      ).toMatchObject({ reported: [bang] })
    })

    test('a long stream of small chunks needs no stack', async () => {
      const counting = streamFromEffect(F, EffectStream.range(1, 20_000, 1)).fold(0, (count) => count + 1)
      expect(await F.runPromise(counting)).toBe(20_000)
    })

    test('what is of another kind is named', async () => {
      const stream = streamFromEffect(F, Effect.void as never).drain()
      await expect(F.runPromise(stream)).rejects.toThrow('streamFromEffect: expected a Stream of effect 4')
      const resource = resourceFromEffect(F, Effect.void, Context.empty() as never).use(F.of)
      await expect(F.runPromise(resource)).rejects.toThrow('resourceFromEffect: expected options like')
    })
  })
})

test('a Resource of IO that never waits runs under runSync', () => {
  let isOpen = true
  const resource = Resource.make(IO, IO.of(1), () => IO.later(() => (isOpen = false)))
  expect([Effect.runSync(Effect.scoped(resourceToEffect(IO, resource))), isOpen]).toEqual([1, false])
})

describe.each(['stream', 'resource'])('a %s that crosses to Effect and back', (kind) => {
  verified('is released once, after its use, and is told how that ended', Number(DEPTH), (F, { faulty }) => {
    const log: string[] = []
    const step = faulty(F.sleep(1))
    const connection = Resource.make(
      F,
      F.map(F.sleep(1), () => log.push('open')),
      (_, { _tag }) => F.map(F.sleep(1), () => log.push(_tag)),
    ).chain(() => Resource.lift(F, step))
    const use = () => F.map(step, () => log.push('used'))
    const program =
      kind === 'stream'
        ? streamFromEffect(F, streamToEffect(F, Stream.fromResource(F, connection))).forEach(use)
        : resourceFromEffect(F, resourceToEffect(F, connection)).use(use)
    return {
      program,
      invariant: (outcome) => {
        expect(log.join(' ')).toMatch(/^(open (Failed|Cancelled|used (Completed|Cancelled)))?$/)
        if (outcome._tag === 'Completed') expect(log).toEqual(['open', 'used', 'Completed'])
      },
    }
  })
})
