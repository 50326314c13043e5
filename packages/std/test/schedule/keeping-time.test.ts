import { repeat, retry, Schedule } from 'polyfx/std'
import { failed, harness } from '../../../../test/support/harness'
import { onEachInterpreter } from '../../../../test/support/interpreters'

const { fixed, spaced, recurs, forever } = Schedule

onEachInterpreter('a schedule keeps time', (make) => {
  const { F, log, note, run } = harness(make)
  const stamp = F.chain(F.monotonic, note)

  /** When the attempts begin, if the hook takes `hookMs`, one figure for each attempt or for all. */
  const starts = async (schedule: Schedule<unknown, unknown>, hookMs: number | number[], cancelAt = 10_000) => {
    const ms = (attempt: number) => (typeof hookMs === 'number' ? hookMs : (hookMs[attempt - 1] ?? 0))
    await run(repeat(F, stamp, schedule, { onAttempt: ({ attempt }) => F.sleep(ms(attempt)) }), { cancelAt })
    return log.splice(0) as number[]
  }

  it.each([
    [0.8, 1.2],
    [0.5, 1.5],
    [0, 1],
    [0, 0.5],
  ])('jitter from %d to %d moves the beats of fixed, and adds none', async (min, max) => {
    const times = await starts(fixed(100).jittered(min, max).and(recurs(100)), 0, 20_000)
    expect(times.filter((time) => time % 100 !== 0).length).toBeGreaterThan(90)
    expect(Math.abs(times[100]! - 10_000)).toBeLessThan(max < 1 ? 800 : 400)
  })

  it('an attempt that the other side of an or asked for uses up no jittered beat', async () => {
    const schedule = fixed(100).jittered(0.5, 0.5).or(spaced(10).upTo(20)).and(recurs(4))
    expect(await starts(schedule, 0)).toEqual([0, 10, 20, 60, 130])
  })

  it('jitter does not make an attempt look shorter than it was', async () => {
    let attempts = 0
    const attempt = F.defer(() => F.followedBy(stamp, F.sleep(++attempts === 2 ? 20 : 0)))
    await run(repeat(F, attempt, Schedule.linear(100).resetAfter(20).jittered(0.5, 0.5).and(recurs(2))))
    expect(log).toEqual([0, 50, 120])
  })

  it('a slow hook moves no beat, and lengthens no delay', async () => {
    expect(await starts(fixed(100).and(recurs(3)), 70)).toEqual([0, 100, 200, 300])
    expect(await starts(spaced(100).and(recurs(2)), 70)).toEqual([0, 100, 200])
  })

  it('the beats that a hook overruns are skipped, with no burst', async () => {
    expect(await starts(fixed(100).and(recurs(3)), [350])).toEqual([0, 350, 400, 500])
  })

  const limited = spaced(10).upTo(100)
  it.each<[string, Schedule<unknown, unknown>]>([
    ['alone', limited],
    ['under other methods', limited.map(String).fold(0, Number).jittered(1, 1).capped(50).upTo(900)],
    ['in an and', forever.and(limited)],
    ['in a pipe', limited.pipe(forever)],
    ['on both sides of an or', limited.or(spaced(10).upTo(20))],
    ['after an andThen', recurs(0).andThen(limited)],
  ])('no attempt begins after the limit of upTo, %s', async (_, schedule) => {
    expect(await starts(schedule, 60)).toEqual([0, 60])
  })

  it('the limit of one part does not end a schedule that has more to it', async () => {
    expect(await starts(limited.or(recurs(2)), 200)).toEqual([0, 200, 400])
    expect(await starts(limited.andThen(recurs(1)), 200)).toEqual([0, 200, 400])
  })

  it('a retry whose hook runs past the limit fails with the last error', async () => {
    const program = retry(F, F.followedBy(stamp, F.throwError('down')), limited, { onAttempt: () => F.sleep(200) })
    expect([(await run(program)).outcome, log]).toEqual([failed('down'), [0]])
  })
})
