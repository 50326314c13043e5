import { repeat, Schedule } from 'polyfx/std'
import { runVirtual } from 'polyfx/testkit'
import { raise } from '../../../../test/support/harness'
import { onEachInterpreter } from '../../../../test/support/interpreters'
import { named } from '../coordination/support'

const { recurs, once, forever, spaced, fixed, linear, exponential, fibonacci } = Schedule
const { identity, unfold, doWhile, doUntil, collect } = Schedule

onEachInterpreter('Schedule', (make) => {
  /** Repeats an effect that gives 1, 2, 3, … and takes `durations`, for at most `limit` recurrences. */
  const trace = async <O>(schedule: Schedule<number, O>, limit = 5, durations: number[] = [], random?: number) => {
    const starts: number[] = []
    const delays: number[] = []
    const outputs = await runVirtual(
      (runtime) => make(random === undefined ? runtime : { ...runtime, random: () => random }),
      (F) => {
        const attempt = F.chain(F.monotonic, (time) => F.as(F.sleep(durations[starts.length] ?? 0), starts.push(time)))
        const limited = schedule.pipe(collect()).whileInput((n) => n <= limit)
        return repeat(F, attempt, limited, {
          onAttempt: ({ delay }) => F.later(() => delay === undefined || delays.push(delay)),
        })
      },
    )
    return { starts, delays, outputs }
  }

  test.each<[string, Schedule<number, unknown>, number[], unknown[]]>([
    ['recurs(0)', recurs(0), [], [0]],
    ['recurs', recurs(2), [0, 0], [0, 1, 2]],
    ['once', once, [0], [0, 1]],
    ['forever', forever, [0, 0, 0, 0, 0], [0, 1, 2, 3, 4, 5]],
    ['spaced', spaced(7), [7, 7, 7, 7, 7], [0, 1, 2, 3, 4, 5]],
    ['fixed(0)', fixed(0), [0, 0, 0, 0, 0], [0, 1, 2, 3, 4, 5]],
    ['linear', linear(10), [10, 20, 30, 40, 50], [10, 20, 30, 40, 50, 60]],
    ['exponential', exponential(1), [1, 2, 4, 8, 16], [1, 2, 4, 8, 16, 32]],
    ['exponential by 3', exponential(1, 3), [1, 3, 9, 27, 81], [1, 3, 9, 27, 81, 243]],
    ['fibonacci', fibonacci(10), [10, 10, 20, 30, 50], [10, 10, 20, 30, 50, 80]],
    ['identity', identity(), [0, 0, 0, 0, 0], [1, 2, 3, 4, 5, 6]],
    ['unfold', unfold(3, (n) => n * 2), [0, 0, 0, 0, 0], [3, 6, 12, 24, 48, 96]],
    ['doWhile', doWhile((n: number) => n < 3), [0, 0], [1, 2, 3]],
    ['doUntil', doUntil((n: number) => n === 2), [0], [1, 2]],
    ['collect', collect().and(recurs(2)).map(String), [0, 0], ['1,0', '1,2,1', '1,2,3,2']],
    ['and', linear(10).and(spaced(15)).and(recurs(2)).map(String), [15, 20], ['10,0,0', '20,1,1', '30,2,2']],
    [
      'or',
      linear(10)
        .or(spaced(25))
        .map(([ms]) => ms),
      [10, 20, 25, 25, 25],
      [10, 20, 30, 40, 50, 60],
    ],
    ['or, after one side stops', once.or(spaced(9).upTo(18)).map(String), [0, 9, 9], ['0,0', '1,1', '1,2', '1,3']],
    [
      'or, with a side that would revive',
      spaced(9)
        .or(doUntil((n) => n === 1))
        .upTo(20)
        .map(String),
      [9, 9],
      ['0,1', '1,1', '2,1'],
    ],
    ['andThen', recurs(2).andThen(linear(10)), [0, 0, 10, 20, 30], [0, 1, 10, 20, 30, 40]],
    ['andThen, where time starts anew', spaced(5).upTo(10).andThen(spaced(7).upTo(14)), [5, 5, 7, 7], [0, 1, 0, 1, 2]],
    ['pipe', linear(10).pipe(spaced(1).whileInput((ms: number) => ms < 30)), [11, 21], [0, 1, 2]],
    ['contramap', doWhile((s: string) => s.length < 2).contramap((n) => 'x'.repeat(n)), [0], ['x', 'xx']],
    ['fold', recurs(3).fold(100, (sum, n) => sum + n), [0, 0, 0], [100, 101, 103, 106]],
    ['whileInput', spaced(1).whileInput((n) => n < 2), [1], [0, 1]],
    ['untilInput', spaced(1).untilInput((n) => n === 3), [1, 1], [0, 1, 2]],
    ['whileOutput', linear(10).whileOutput((ms) => ms < 30), [10, 20], [10, 20, 30]],
    ['untilOutput', linear(10).untilOutput((ms) => ms === 20), [10], [10, 20]],
    ['modifyDelay', recurs(3).modifyDelay((ms, n, count) => ms + n * 10 + count - 15), [0, 6, 17], [0, 1, 2, 3]],
    ['capped', linear(10).capped(25), [10, 20, 25, 25, 25], [10, 20, 30, 40, 50, 60]],
    ['upTo', spaced(100).upTo(250), [100, 100], [0, 1, 2]],
  ])('%s, the same each time it is used', async (_, schedule, delays, outputs) => {
    const starts = delays.reduce((times, delay) => [...times, times.at(-1)! + delay], [0])
    for (let use = 0; use < 2; use++) expect(await trace(schedule)).toEqual({ starts, delays, outputs })
  })

  test('spaced counts from the end of an attempt, and fixed from its start', async () => {
    expect((await trace(spaced(100), 2, [30, 60])).starts).toEqual([0, 130, 290])
    expect((await trace(fixed(100), 3, [30, 100, 60])).starts).toEqual([0, 100, 200, 300])
  })

  test('fixed goes at once after an overrun, and then keeps the beat with no burst', async () => {
    expect((await trace(fixed(100), 4, [10, 350, 10])).starts).toEqual([0, 100, 450, 500, 600])
  })

  test('fixed keeps the beat when something else brings an attempt forward', async () => {
    expect(
      (
        await trace(
          fixed(100).modifyDelay((ms) => ms - 1),
          3,
        )
      ).starts,
    ).toEqual([0, 99, 199, 299])
    expect((await trace(fixed(100).or(spaced(10).upTo(30)))).starts).toEqual([0, 10, 20, 30, 100, 200])
  })

  test('upTo counts the time that attempts take', async () => {
    expect((await trace(spaced(10).upTo(100), 9, [40, 45])).starts).toEqual([0, 50])
  })

  test("jitter comes from the runtime's random numbers", async () => {
    expect((await trace(spaced(100).jittered(), 1, [], 0)).delays).toEqual([80])
    expect((await trace(spaced(100).jittered(), 1, [], 0.5)).delays).toEqual([100])
    expect((await trace(spaced(100).jittered(0, 1), 1, [], 0.25)).delays).toEqual([25])
    expect((await trace(spaced(Infinity).jittered(0, 1), 1, [], 0)).delays).toEqual([0])
    const { delays } = await trace(spaced(100).jittered(), 20)
    expect(new Set(delays.filter((ms) => ms >= 80 && ms < 120)).size).toBe(20)
    expect((await trace(spaced(100).jittered(), 20)).delays).toEqual(delays)
  })

  test('capped exponential backoff starts at the base, and stays at the cap for 2,000 steps', async () => {
    const { delays } = await trace(exponential(100).capped(500), 2000)
    expect(delays).toEqual([100, 200, 400, ...Array(1997).fill(500)])
    expect(new Set((await trace(exponential(0), 1100)).delays)).toEqual(new Set([0]))
  })

  test.each<[Schedule<number, unknown>, unknown]>([
    [forever.map(() => raise('boom')), 'boom'],
    [forever.modifyDelay(() => NaN), named('RangeError', /^Schedule.modifyDelay: .* returned NaN/)],
    [forever.modifyDelay(() => undefined as never), named('TypeError', /^Schedule.modifyDelay: .*undefined/)],
    [doWhile((async () => false) as never), named('TypeError', /^Schedule.doWhile: .* a Promise/)],
  ])('a callback that throws or gives nonsense is a failure (%#)', (schedule, error) =>
    expect(trace(schedule)).rejects.toEqual(error),
  )
})

test.each<[string, ErrorConstructor, () => unknown]>([
  ['recurs', RangeError, () => recurs(-1)],
  ['recurs', RangeError, () => recurs(1.5)],
  ['spaced', RangeError, () => spaced(NaN)],
  ['spaced', TypeError, () => spaced('1s' as never)],
  ['fixed', RangeError, () => fixed(-1)],
  ['linear', RangeError, () => linear(-1)],
  ['exponential', RangeError, () => exponential(-1)],
  ['exponential', RangeError, () => exponential(1, NaN)],
  ['fibonacci', RangeError, () => fibonacci(NaN)],
  ['unfold', TypeError, () => unfold(1, 2 as never)],
  ['doUntil', TypeError, () => doUntil(true as never)],
  ['and', TypeError, () => once.and(3 as never)],
  ['or', TypeError, () => once.or(identity as never)],
  ['andThen', TypeError, () => once.andThen(undefined as never)],
  ['pipe', TypeError, () => once.pipe(null as never)],
  ['map', TypeError, () => once.map(1 as never)],
  ['jittered', RangeError, () => once.jittered(2, 1)],
  ['jittered', RangeError, () => once.jittered(0, Infinity)],
  ['capped', RangeError, () => once.capped(-1)],
  ['upTo', RangeError, () => once.upTo(NaN)],
])('a bad argument to %s throws at the call (%#)', (name, type, build) => {
  expect(build).toThrow(type)
  expect(build).toThrow(new RegExp(`^Schedule.${name}: `))
})
