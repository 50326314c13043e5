import fc from 'fast-check'
import { RateLimiter, type RateLimiterOptions } from 'polyfx/std'
import { runVirtual, simulate } from 'polyfx/testkit'
import { onEachInterpreter } from '../../../../test/support/interpreters'
import { kit, range } from '../coordination/support'

/** The most starts in any period. */
const busiest = (starts: number[], per: number) =>
  Math.max(...starts.map((from) => starts.filter((time) => time >= from && time < from + per).length))

onEachInterpreter('RateLimiter', (make) => {
  const { F, run, start, errorOf, into, anyOrder, everywhere } = kit(make)
  const startsOf = (options: RateLimiterOptions, arrivals: number[]) =>
    F.chain(RateLimiter.make(F, options), ({ run }) =>
      F.parTraverse(arrivals, (at) => F.followedBy(F.sleep(at), run(F.monotonic))),
    )

  test('spreads the starts evenly, and saves up nothing while quiet', async () => {
    expect(await run(startsOf({ limit: 4, per: 1000 }, [0, 0, 0, 5000, 5000]))).toEqual([0, 250, 500, 5000, 5250])
  })

  test('a burst starts at once, and is earned back at the rate', async () => {
    const starts = await run(startsOf({ limit: 10, per: 1000, burst: 3 }, [0, 0, 0, 0, 300, 300, 300]))
    expect(starts).toEqual([0, 0, 0, 100, 300, 300, 400])
  })

  test('serves in order, passes a failure through, and gives the slot of a cancelled waiter to the next', () =>
    anyOrder(
      F.fx(function* ($) {
        const limiter = yield* $(RateLimiter.make(F, { limit: 1, per: 100 }))
        expect(yield* $(errorOf(limiter.run(F.throwError('no'))))).toBe('no')
        const [a, b, c, d] = yield* $(F.traverse(range(4), () => start(limiter.run(F.monotonic))))
        yield* $(F.parTupled(a!.cancel, c!.cancel))
        expect(yield* $(F.tupled(b!.join, d!.join))).toEqual([100, 200])
      }),
    ))

  test('the line goes on and no timer is left, wherever the cancel comes', async () => {
    await everywhere(
      F.map(RateLimiter.make(F, { limit: 1, per: 100 }), (limiter) => {
        const starts: number[] = []
        const noted = F.uncancellable(() => into(starts, F.monotonic))
        return {
          program: F.parTraverse(range(3), () => limiter.run(noted)),
          invariant: () => F.map(limiter.run(noted), () => expect(starts).toEqual(starts.map((_, i) => i * 100))),
        }
      }),
    )
    const cancelled = await simulate(make, () => startsOf({ limit: 1, per: 100 }, [0, 0, 0]), { cancelAt: 50 })
    expect(cancelled).toMatchObject({ elapsed: 50, pendingTimers: 0 })
  })

  /** Runs `program` with timers that fire on whole milliseconds, and then `late` after that. */
  const onCoarseTimers = (program: ReturnType<typeof startsOf>, late: () => number) =>
    runVirtual(
      (runtime) => make({ ...runtime, setTimer: (ms, task) => runtime.setTimer(Math.ceil(ms) + late(), task) }),
      () => program,
    )

  test('is never over its limit, however the calls come and the timers slip', () =>
    fc.assert(
      fc.asyncProperty(
        fc.record({
          limit: fc.integer({ min: 1, max: 7 }),
          per: fc.integer({ min: 1, max: 60 }),
          burst: fc.constantFrom(1, 1, 3),
        }),
        fc.array(fc.nat(100), { minLength: 12, maxLength: 24 }),
        fc.array(fc.constantFrom(0, 0, 1, 30, 200), { minLength: 1 }),
        async (options, arrivals, slips) => {
          let timers = 0
          const starts = await onCoarseTimers(startsOf(options, arrivals), () => slips[timers++ % slips.length]!)
          expect(busiest(starts, options.per)).toBeLessThan(options.limit + options.burst)
        },
      ),
      { seed: 1, numRuns: 40 },
    ))

  test.each([1, 50])('reaches a rate that is finer than its timers, with %d at a time', async (concurrency) => {
    const program = F.chain(RateLimiter.make(F, { limit: 5000, per: 1000 }), ({ run }) =>
      F.parTraverse(range(501), () => run(F.monotonic), { concurrency }),
    )
    expect(Math.max(...(await onCoarseTimers(program, () => 0.5)))).toBeLessThan(102)
  })

  test('a long stall ends in no flood', async () => {
    let timers = 0
    const program = F.chain(RateLimiter.make(F, { limit: 100, per: 1000 }), ({ run }) =>
      F.parTraverse(range(60), () => run(F.monotonic)),
    )
    expect(busiest(await onCoarseTimers(program, () => (timers++ === 0 ? 500 : 0)), 1)).toBe(6)
  })
})
