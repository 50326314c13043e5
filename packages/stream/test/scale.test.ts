import { Resource, Schedule } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import { heapUsed } from '../../../test/support/harness'
import { useRealClock } from '../../../test/support/scheduler-clock'
import { boom, onEverySubject, type S } from './support'

onEverySubject('at scale', ({ F, make, lower, of, fail }, name) => {
  // Deep enough to overflow any call stack. Only IO is given the full million, as the machine is the same for all.
  const n = name === 'IO' ? 1_000_000 : 15_000
  const { runPromise } = make()
  const count = (stream: S<unknown>) => runPromise(lower(stream.fold(0, (total) => total + 1)))
  const one = of(1)
  const nest = (times: number, f: (stream: S<number>) => S<number>) => {
    let stream = one
    for (let i = 0; i < times; i++) stream = f(stream)
    return stream
  }

  test('concats and chains keep the stack, however they nest', async () => {
    const toOne = () => one
    expect(await count(nest(n, (s) => s.concat(one)))).toBe(n + 1)
    expect(await count(nest(n, (s) => one.concat(s)))).toBe(n + 1)
    expect(await count(nest(n, (s) => s.chain(toOne)))).toBe(1)
    expect(await count(nest(n, (s) => one.chain(() => s)))).toBe(1)
  })

  test('so do other operators', async () => {
    const pure = (s: S<number>) => s.map(Number).take(2).handleErrorWith(fail)
    expect(await count(nest(10_000, pure))).toBe(1)
    expect(await count(nest(name === 'IO' ? 10_000 : 3000, (s) => s.guarantee(F.unit)))).toBe(1)
    if (name === 'IO')
      expect(
        await count(
          nest(3000, (s) =>
            one
              .zip(s)
              .map(([x]) => x)
              .buffer(1),
          ),
        ),
      ).toBe(1)
  })

  test('a busy stream lets timers fire, even if it gives nothing', async () => {
    useRealClock()
    const spinning = Stream.range(F, 0, Infinity).filter(() => false)
    expect(await runPromise(lower(F.timeoutTo(spinning.drain(), 1, F.of('stopped'))))).toBe('stopped')
    expect(await count(spinning.interruptWhen(F.sleep(1)))).toBe(0)
    await expect(count(spinning.timeout(1))).rejects.toThrow('Timed out')
  })

  if (name !== 'IO') return

  test('however quick its items have been, it asks at every few whether to give way', async () => {
    let [since, longest] = [0, 0]
    const shouldYield = () => ((longest = Math.max(longest, since)), (since = 0), false)
    const quick = Stream.range(F, 0, 20_000).map(() => since++)
    await make({ shouldYield }).runPromise(quick.drain())
    expect(longest).toBe(8)
  })

  test('a loop in fx keeps the stack, and runs in a flat heap', async () => {
    const M = Stream.monad(F)
    const growth = M.fx(function* ($) {
      let early = 0
      for (let i = 0; i < 42_000; i += yield* $(one)) if (i === 2000) early = heapUsed()
      return heapUsed() - early
    })
    expect((await runPromise(M.fix(growth).toArray()))[0]).toBeLessThan(40_000 * 16)
  })

  const size = 40_000
  const endless = Stream.range(F, 0, Infinity)
  const resource = Stream.fromResource(
    F,
    Resource.make(F, F.of(0), () => F.unit),
  )
  const recursive = (): S<number> => one.concat(one.chain(recursive))
  const reconnecting = (): S<number> => one.concat(fail(boom)).handleErrorWith(reconnecting)
  const bytes = new TextEncoder().encode('a line of text\n'.repeat(100))

  test.each<[string, S<unknown>]>([
    ['lines through a bounded mapEffect', Stream.lines(endless.map(() => bytes)).mapEffect(F.of, { concurrency: 16 })],
    ['recursion', recursive().zip(reconnecting())],
    ['a resource for each item', resource.chain(() => endless.chain(() => resource)).buffer(4)],
    ['merge with an idle side', endless.mergeMap((i) => of(i), { concurrency: 4 }).merge(Stream.lift(F, F.never))],
    [
      'timers',
      endless
        .tap(() => F.unit)
        .timeout(1e6)
        .interruptWhen(F.never)
        .groupWithin(2, 1e6),
    ],
    ['a new key for each item', endless.mapEffect(F.of, { concurrency: 16, keyOf: (i) => i >> 1 })],
    [
      'a handler that waits for closes',
      endless
        .chain(() => resource)
        .handleErrorWith(fail)
        .buffer(4),
    ],
    ['retry', one.concat(fail(boom)).retry(Schedule.forever)],
  ])('%s runs in a flat heap', async (_, stream) => {
    const marks = stream.zipWithIndex().filter(([, i]) => i === 2000 || i === size)
    const [early, late] = await runPromise(marks.map(heapUsed).take(2).toArray())
    // A leak of one small object for each item would be twice this.
    expect(late! - early!).toBeLessThan(size * 16)
  })

  test('so does a broadcast', async () => {
    const marks = (s: S<number>) =>
      s
        .filter((i) => i === 2000 || i === size)
        .map(heapUsed)
        .take(2)
        .toArray()
    const [[early, late]] = await runPromise(
      resource.chain(() => endless).broadcast(marks, (s) => s.take(size).buffer(4).drain()),
    )
    expect(late! - early!).toBeLessThan(size * 16)
  })
})
