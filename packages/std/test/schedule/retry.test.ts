import { none, some } from 'fp-ts/Option'
import { Queue, repeat, repeatOrElse, retry, retryOrElse, Schedule } from 'polyfx/std'
import { cancelEverywhere, explore, runVirtual } from 'polyfx/testkit'
import { cancelled, completed, failed, harness, heapUsed } from '../../../../test/support/harness'
import { type AnyF, onEachInterpreter } from '../../../../test/support/interpreters'
import { named } from '../coordination/support'
import { useRealClock } from '../../../../test/support/scheduler-clock'

const { recurs, spaced, exponential, forever } = Schedule

onEachInterpreter('retry and repeat', (make) => {
  const { F, log, note, run } = harness(make)
  /** Gives 1, 2, 3, … on successive runs. */
  const counter = () => {
    let count = 0
    return F.later(() => ++count)
  }
  const failsUntil = (last: number) => F.ensure(counter(), (n) => n >= last, String)
  const failsAt = (first: number) => F.ensure(counter(), (n) => n < first, String)

  test('retry gives the first success, and tells the hook of each failure', async () => {
    const result = await run(retry(F, failsUntil(3), exponential(100), { onAttempt: note }))
    expect(result).toEqual({ outcome: completed(3), elapsed: 300, reported: [], pendingTimers: 0 })
    expect(log).toEqual([
      { attempt: 1, error: '1', delay: 100 },
      { attempt: 2, error: '2', delay: 200 },
    ])
  })

  test('resetAfter starts the delays and the limits afresh after a healthy attempt, in each run', async () => {
    const policy = exponential(100).upTo(500).resetAfter(1000)
    const connect = F.defer(() => {
      const lifetimes = [0, 0, 1000, 0, 999]
      const connection = F.defer(() => F.followedBy(F.sleep(lifetimes.shift() ?? 0), F.throwError('dropped')))
      return F.attempt(retry(F, connection, policy, { onAttempt: ({ delay }) => note(delay) }))
    })
    await run(F.tupled(connect, connect))
    expect(log).toEqual([100, 200, 100, 200, undefined, 100, 200, 100, 200, undefined])
    expect(() => policy.resetAfter(NaN)).toThrow('Schedule.resetAfter: the duration must be')
  })

  test('retry fails with the last error, with no delay after it', async () => {
    const result = await run(retry(F, failsUntil(9), spaced(10).and(recurs(2)), { onAttempt: note }))
    expect(result).toMatchObject({ outcome: failed('3'), elapsed: 20 })
    expect(log.at(-1)).toStrictEqual({ attempt: 3, error: '3', delay: undefined })
    expect((await run(retry(F, F.throwError(undefined), recurs(1)))).outcome).toStrictEqual(failed(undefined))
  })

  test('retryOrElse runs its fallback once, on the last error and output', async () => {
    const fallback = (error: unknown, output: number) => F.followedBy(note([error, output]), F.throwError('fallback'))
    expect((await run(retryOrElse(F, failsUntil(9), recurs(2), fallback))).outcome).toEqual(failed('fallback'))
    expect((await run(retryOrElse(F, failsUntil(3), recurs(2), fallback))).outcome).toEqual(completed(3))
    expect(log).toEqual([['3', 2]])
  })

  test('repeat gives the last output, and tells the hook of each success', async () => {
    const result = await run(repeat(F, counter(), spaced(10).and(Schedule.collect()).upTo(10), { onAttempt: note }))
    expect(result).toMatchObject({ outcome: completed([1, [1, 2]]), elapsed: 10 })
    expect(log).toStrictEqual([
      { attempt: 1, value: 1, delay: 10 },
      { attempt: 2, value: 2, delay: undefined },
    ])
  })

  test('a failure ends repeat, and repeatOrElse gets it with the last output, if any', async () => {
    const orElse = (error: unknown, output: unknown) => F.of([error, output])
    expect((await run(repeat(F, failsAt(3), forever))).outcome).toEqual(failed('3'))
    expect((await run(repeatOrElse(F, failsAt(3), forever, orElse))).outcome).toEqual(completed(['3', some(1)]))
    expect((await run(repeatOrElse(F, failsAt(1), forever, orElse))).outcome).toEqual(completed(['1', none]))
  })

  test("the hook's failure is the result: it is not retried, and no fallback sees it", async () => {
    const options = { onAttempt: () => F.followedBy(note('hook'), F.throwError('hook')) }
    expect((await run(retryOrElse(F, failsUntil(9), forever, note, options))).outcome).toEqual(failed('hook'))
    expect((await run(repeatOrElse(F, F.unit, forever, note, options))).outcome).toEqual(failed('hook'))
    expect(log).toEqual(['hook', 'hook'])
  })

  test('backs off up to a minute, then every minute 100 times, with jitter, only for some errors', async () => {
    const policy = exponential(1000)
      .whileOutput((delay) => delay < 60_000)
      .andThen(spaced(60_000).and(recurs(100)))
      .jittered()
      .whileInput((error) => error === 'busy')
    await run(retry(F, F.throwError('busy'), policy, { onAttempt: ({ delay }) => note(delay) }))
    const seconds = [1, 2, 4, 8, 16, 32, ...Array<number>(100).fill(60)]
    expect(log).toHaveLength(107)
    seconds.forEach((base, i) => expect(Math.abs((log[i] as number) / base - 1000)).toBeLessThanOrEqual(200))
    expect(await run(retry(F, F.throwError('denied'), policy))).toMatchObject({ outcome: failed('denied'), elapsed: 0 })
  })

  test('a delay can come from the error', async () => {
    const policy = recurs(2).modifyDelay((_, error) => Number(error) * 1000)
    expect(await run(retry(F, failsUntil(3), policy))).toMatchObject({ outcome: completed(3), elapsed: 3000 })
  })

  test.each([-3_600_000, 3_600_000])('moving the wall clock by %d ms changes no time-bounded retry', async (jump) => {
    const ended = await runVirtual(make, (F, runtime) => {
      const attempt = F.chain(F.now, (now) => F.throwError(runtime.setNow(now + jump)))
      return F.followedBy(F.attempt(retry(F, attempt, Schedule.fixed(100).upTo(1000))), F.monotonic)
    })
    expect(ended).toBe(1000)
  })

  test('runs of one effect share no state, under any ordering', async () => {
    const repeating = repeat(F, F.cede, spaced(1).and(recurs(3)).pipe(Schedule.collect()))
    const lengths = F.parTraverse([1, 2, 3], () => F.map(repeating, (outputs) => outputs.length))
    await explore(make, () => lengths, { runs: 20, check: (got) => expect(got).toEqual([4, 4, 4]) })
  })

  test.each([5, 15])('a cancel at %d ms is not retried, runs no fallback and leaves no timer', async (cancelAt) => {
    const attempt = F.followedBy(note('attempt'), F.sleep(10))
    const retrying = retryOrElse(F, F.chain(attempt, F.throwError), spaced(10), note)
    for (const fa of [retrying, repeatOrElse(F, attempt, spaced(10), note)]) {
      expect(await run(fa, { cancelAt })).toEqual({
        outcome: cancelled,
        elapsed: cancelAt,
        reported: [],
        pendingTimers: 0,
      })
    }
    expect(log).toEqual(['attempt', 'attempt'])
  })

  test('retry loses no result, and neither leaves a timer, wherever the cancel comes', async () => {
    const points = await cancelEverywhere(make, (F, runtime) =>
      F.fx(function* ($) {
        const queue = yield* $(Queue.unbounded<AnyF, string>(F))
        yield* $(queue.offer('item'))
        const retrying = retry(F, F.followedBy(failsUntil(3), queue.take), spaced(10), { onAttempt: () => F.sleep(1) })
        return {
          program: F.followedBy(repeat(F, F.cede, spaced(5).upTo(10)), retrying),
          invariant: (outcome: { _tag: string }) =>
            F.map(queue.size, (size) =>
              expect([size, runtime.pendingTimers()]).toEqual([outcome._tag === 'Completed' ? 0 : 1, 0]),
            ),
        }
      }),
    )
    expect(points).toBeGreaterThan(20)
  })

  test('an endless retry with no delay can be timed out', async () => {
    useRealClock()
    await expect(F.runPromise(F.timeout(retry(F, F.throwError('no'), forever), 10))).rejects.toEqual(
      named('TimeoutError', /10 ms/),
    )
  })

  test.each([
    ['retry, failing at once', () => retry(F, F.followedBy(probe(), F.throwError(0)), recurs(100_000))],
    [
      'retry, failing after a wait',
      () => retry(F, F.chain(F.followedBy(F.cede, probe()), F.throwError), recurs(100_000)),
    ],
    ['repeat', () => repeat(F, probe(), recurs(100_000))],
  ])('%s, keeps stack and heap flat for 100,000 turns', async (_, loop) => {
    await F.runPromise(F.attempt(loop()))
    const [early, late] = log as [number, number]
    expect(late - early).toBeLessThan(2e6)
  })

  /** Notes the size of the heap on an early turn and on the last. */
  function probe() {
    return F.map(counter(), (turn) => (turn === 1000 || turn === 100_001) && log.push(heapUsed()))
  }

  test('misuse is named', async () => {
    const failing = F.throwError('no')
    const misuses = [
      [retry(F, (() => failing) as never, forever), /^retry: expected an effect .* a function/],
      [retry(F, failing, 3 as never), /^retry: expected a Schedule, but got 3/],
      [repeat(F, F.unit, Schedule.identity as never), /^repeat: expected a Schedule, .* Call it/],
      [retry(F, failing, forever, note as never), /^retry: expected options like { onAttempt }/],
      [retry(F, failing, forever, { onRetry: note } as never), /^retry: there is no option onRetry/],
      [repeat(F, F.unit, forever, { onAttempt: F.unit as never }), /^repeat's onAttempt: expected a function/],
      [retry(F, failing, forever, { onAttempt: () => undefined as never }), /^retry's onAttempt: the callback must/],
      [retryOrElse(F, failing, forever, F.unit as never), /^retryOrElse: expected a function/],
      [repeatOrElse(F, failing, forever, () => 1 as never), /^repeatOrElse: the callback must return an effect/],
    ] as const
    for (const [fa, message] of misuses) expect((await run(fa)).outcome).toEqual(failed(named('TypeError', message)))
    expect(() => retry(failing as never, forever as never, forever)).toThrow(/^retry: expected an instance of Async/)
  })
})
