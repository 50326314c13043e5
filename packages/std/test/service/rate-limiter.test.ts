import fc from 'fast-check'
import { instrument, RateLimiter, type RateLimiterOptions } from 'polyfx/std'
import { runVirtual, simulate } from 'polyfx/testkit'
import { onEachInterpreter } from '../../../../test/support/interpreters'
import { kit, named, range } from '../coordination/support'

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

  test('a cost takes so many turns, and no period gets more than its budget', async () => {
    const spending = (costs: number[]) =>
      F.chain(RateLimiter.make(F, { limit: 100, per: 1000 }), ({ run }) =>
        F.parTraverse(costs, (cost) => run(F.monotonic, { cost })),
      )
    expect(await run(spending([10, 50, 0, 1, 100, 1]))).toEqual([0, 100, 0, 600, 1600, 2600])
  })

  test.each([101, -1, 0.5, NaN, '1'])('a cost of %p is refused, and takes no turn', async (cost) => {
    const program = F.chain(RateLimiter.make(F, { limit: 100, per: 1000 }), ({ run }) =>
      F.tupled(errorOf(run(F.unit, { cost: cost as number })), run(F.monotonic)),
    )
    const name = typeof cost === 'number' ? 'RangeError' : 'TypeError'
    expect(await run(program)).toEqual([named(name, /^RateLimiter.run: cost must be .* 0 to 100/), 0])
  })

  test('run is still a callback for traverse, map and instrument', async () => {
    const program = F.chain(RateLimiter.make(F, { limit: 1, per: 10 }), (limiter) => {
      const clocks = [F.monotonic, F.monotonic]
      const { now } = instrument(F, { now: () => F.monotonic }, { effect: limiter.run })
      return F.tupled(F.traverse(clocks, limiter.run), F.tupled(...clocks.map(limiter.run)), now())
    })
    const times: [number[], number[], number] = await run(program)
    expect(times).toEqual([[0, 10], [20, 30], 40])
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
