import { Resource, wire } from 'polyfx/std'
import { cancelEverywhere, explore, makeVirtualRuntime } from 'polyfx/testkit'
import { completed, failed, gate, harness } from '../../../../test/support/harness'
import { onEachInterpreter } from '../../../../test/support/interpreters'
import { useRealClock } from '../../../../test/support/scheduler-clock'
import { ledger } from './ledger'

onEachInterpreter('a fiber as a Resource', (make) => {
  const { F, log, note, slowNote, after, failAfter, run } = harness(make)

  describe.each(['background', 'linked'] as const)('%s', (form) => {
    it('runs while held, then is cancelled and awaited', async () => {
      const work = F.onCancel(F.forever(slowNote(10, 'tick')), slowNote(5, 'stopped'))
      const result = await run(Resource[form](F, work).use(() => after(25, 'done')))
      expect(result).toEqual({ outcome: completed('done'), elapsed: 30, reported: [], pendingTimers: 0 })
      expect(log).toEqual(['tick', 'tick', 'stopped'])
    })

    it('leaves the use alone when it succeeds or is cancelled', async () => {
      const both = Resource.parTupled(F, Resource[form](F, after(1, 'early')), Resource[form](F, F.never))
      const program = both.use(([first, second]) => F.followedBy(F.tupled(second.cancel, F.sleep(9)), first.join))
      expect(await run(program)).toMatchObject({ outcome: completed('early'), reported: [] })
    })

    it('names misuse', async () => {
      const program = Resource[form](F, Promise.resolve() as never).use(F.of)
      await expect(F.runPromise(program)).rejects.toThrow(`Resource.${form}: expected an effect`)
    })
  })

  describe('background', () => {
    const dying = Resource.background(F, F.throwError('died'))

    it('on virtual time gives a failure to whoever joins, however late, and otherwise reports it', async () => {
      const joined = await run(dying.use((fiber) => F.followedBy(F.sleep(60_000), fiber.join)))
      expect(joined).toMatchObject({ outcome: failed('died'), reported: [] })
      const ignored = await run(dying.use(() => after(5, 'done')))
      expect(ignored).toEqual({ outcome: completed('done'), elapsed: 5, reported: ['died'], pendingTimers: 0 })
    })

    it('on real time reports a failure once while it is held, unless it was joined', async () => {
      useRealClock()
      const runtime = makeVirtualRuntime()
      const virtual = make(runtime).runOutcome(dying.use((fiber) => F.followedBy(F.sleep(9_000_000), fiber.join)))
      await runtime.advance(3_600_000)

      const reported = gate()
      // On microtasks, so that no timer can fire between a failure and its join.
      const real = make({ schedule: queueMicrotask, reportError: (error) => (log.push(error), reported.open()) })
      const joined = Resource.background(F, F.throwError('joined')).chain((fiber) =>
        Resource.lift(F, F.followedBy(F.cede, fiber.outcome)),
      )
      // The timers of the other two were set first, so they would have fired by the time of this report.
      await real.runPromise(
        joined
          .chain(() => dying)
          .use((fiber) =>
            F.as(
              F.effect(() => reported.opened),
              fiber,
            ),
          ),
      )
      expect(log).toEqual(['died'])

      await runtime.runUntilIdle()
      expect([await virtual, runtime.reported]).toEqual([failed('died'), []])
    })
  })

  describe('linked', () => {
    const dying = Resource.linked(F, failAfter(10, 'died'))
    const diedAt = (elapsed: number) => ({ outcome: failed('died'), elapsed, reported: [], pendingTimers: 0 })

    it('stops the use, tells every release, and fails with that error', async () => {
      const { resource, events, note } = ledger(F)
      const app = resource('a')
        .chain(() => dying)
        .chain(() => resource('b'))
      expect(await run(app.use(() => F.onCancel(F.never, note('stopped'))))).toEqual(diedAt(10))
      expect(events).toEqual(['+a', '+b', 'stopped', '-b Failed', '-a Failed'])
    })

    const R = Resource.monad(F)
    const waiting = Resource.lift(F, F.never)
    it.each<[string, Resource<typeof F.URI, unknown>]>([
      ['a later step', dying.chain(() => waiting)],
      ['a later cancellable acquire', dying.chain(() => Resource.cancellable(F, F.never, () => F.unit))],
      ['a step under a handler', dying.chain(() => R.handleErrorWith(waiting, R.throwError))],
      ['the use, from under a handler', R.handleErrorWith(dying, R.throwError)],
      ['the use, from a parallel branch', Resource.parTupled(F, Resource.of(F, 1), dying)],
      ['the use of wired modules', wire.resource(F, { consumer: () => dying, port: () => 80 })],
      ['a later module', wire.resource(F, { consumer: () => dying, ready: () => waiting })],
    ])('stops %s', async (_, resource) => expect(await run(resource.use(() => F.never))).toEqual(diedAt(10)))

    it('lets an acquire that has begun finish, and skips the use', async () => {
      const { resource, events } = ledger(F)
      expect(await run(dying.chain(() => resource('slow', { acquireMs: 30 })).use(note))).toEqual(diedAt(30))
      expect([events, log]).toEqual([['+slow', '-slow Failed'], []])
    })

    it('goes past the handler of a later step, whose own failure is then reported', async () => {
      const handled = (step: Resource<typeof F.URI, unknown>) =>
        run(dying.chain(() => R.handleErrorWith(step, () => R.throwError('handled'))).use(note))
      expect(await handled(waiting)).toEqual(diedAt(10))
      expect(await handled(Resource.make(F, failAfter(30, 'refused'), () => F.unit))).toEqual({
        ...diedAt(30),
        reported: ['refused'],
      })
      expect(await handled(Resource.lift(F, F.throwError('early')))).toMatchObject({
        outcome: failed('handled'),
        reported: [],
      })
    })

    it('no longer counts once a handler has replaced the part that held it', async () => {
      const app = R.handleErrorWith(
        dying.chain(() => waiting),
        () => R.of('fallback'),
      )
      expect(await run(app.use((a) => after(5, a)))).toMatchObject({ outcome: completed('fallback'), reported: [] })
    })

    it('hides no failure that comes as it is stopped, or after that of the use', async () => {
      const badStop = Resource.linked(
        F,
        F.uncancellable(() => failAfter(10, 'died')),
      )
      expect(await run(badStop.use(() => F.sleep(1)))).toEqual(diedAt(10))
      const second = await run(badStop.use(() => failAfter(1, 'first')))
      expect(second).toMatchObject({ outcome: failed('first'), reported: ['died'] })
    })

    it('fails once when it ends together with the use, in any order', async () => {
      const tie = Resource.linked(
        F,
        F.uncancellable(() => failAfter(10, 'died')),
      )
      const errors = await explore(make, () =>
        F.handleError(
          tie.use(() => F.sleep(10)),
          String,
        ),
      )
      expect(new Set(errors)).toEqual(new Set(['died']))
    })

    it('fails the release of allocate', async () => {
      expect(await run(F.chain(dying.allocate, ({ release }) => F.followedBy(F.sleep(20), release)))).toEqual(
        diedAt(20),
      )
    })

    it('stops the rest of a block that holds it, past any catch', async () => {
      const block = F.fx(function* ($) {
        yield* $.guarantee(note('before'))
        yield* dying.hold($)
        yield* $.guarantee(note('after'))
        try {
          yield* $(F.never)
        } catch {
          log.push('caught')
        } finally {
          log.push('finally')
        }
      })
      expect(await run(block)).toEqual(diedAt(10))
      expect(log).toEqual(['finally', 'after', 'before'])
    })

    it('ends with a block that holds it, wherever that is cancelled', async () => {
      await cancelEverywhere(make, (F) => {
        const { resource, balanced } = ledger(F)
        const program = F.fx(function* ($) {
          yield* Resource.linked(
            F,
            resource('work').use(() => F.never),
          ).hold($)
          yield* resource('later').hold($)
          return yield* $(F.as(F.sleep(5), 'done'))
        })
        return { program, invariant: balanced }
      })
    })

    it('leaves nothing held, wherever it is cancelled', async () => {
      const points = await cancelEverywhere(make, (F) => {
        const { resource, balanced } = ledger(F)
        const work = resource('inner', { acquireMs: 1, releaseMs: 1 }).use(() => F.never)
        const app = Resource.linked(F, work).chain(() => Resource.lift(F, F.sleep(1)).chain(() => resource('outer')))
        return { program: app.use(() => F.sleep(5)), invariant: balanced }
      })
      expect(points).toBeGreaterThan(10)
    })
  })
})
