import { Queue, Resource, Schedule } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import { cancelled, failed, raise } from '../../../test/support/harness'
import type { AnyF } from '../../../test/support/interpreters'
import { bang, boom, onEverySubject } from './support'

onEverySubject('sources', ({ F, log, note, run, of, items, stamped, after }) => {
  test('building runs nothing, and each run begins anew', async () => {
    const stream = Stream.lift(F, note('ran')).concat(of(1, 2).scan(0, (a, b) => a + b))
    const all = stream.toArray()
    expect(log).toEqual([])
    expect((await run(F.tupled(all, all))).outcome).toMatchObject({ value: Array(2).fill([undefined, 1, 3]) })
    expect(log).toEqual(['ran', 'ran'])
  })

  test('any value is an item, also undefined, an array and a thenable', async () => {
    const values = [undefined, null, [], [1], { then: () => raise(boom) }, 0]
    const stream = of<unknown>(...values).mapEffect(F.of, { concurrency: 2 })
    expect(await items(stream.buffer(1).merge(of()).timeout(5).interruptWhen(F.never))).toEqual(values)
  })

  test('range', async () => {
    expect(await items(Stream.range(F, -1, 2))).toEqual([-1, 0, 1])
    expect(await items(Stream.range(F, 2, 2).concat(Stream.range(F, 3, 1)))).toEqual([])
  })

  test('a generator is read no further than is asked, and then closed', async () => {
    function* numbers() {
      try {
        for (let n = 0; ; n++) yield (log.push(n), n)
      } finally {
        log.push('closed')
      }
    }
    const odd = Stream.from(F, numbers).filter((n) => n % 2 === 1)
    expect(await items(odd.take(2))).toEqual([1, 3])
    expect(log).toEqual([0, 1, 2, 3, 'closed'])
  })

  test('an iterator that ends or throws is not closed again', async () => {
    const source = (next: () => IteratorResult<number>) => ({
      [Symbol.iterator]: () => ({ next, return: () => raise(bang) }),
    })
    expect(
      await items(
        Stream.from(
          F,
          source(() => ({ done: true, value: 0 })),
        ),
      ),
    ).toEqual([])
    expect(
      await items(
        Stream.from(
          F,
          source(() => raise(boom)),
        ),
      ),
    ).toEqual([{ error: boom }])
  })

  test('a source that can be read once fails a second run, so that a retry hides no failure', async () => {
    function* once() {
      yield 1
      throw boom
    }
    expect(await items(Stream.from(F, once()).retry(Schedule.once))).toMatchObject([
      1,
      { error: { message: expect.stringContaining('can be read only once') } },
    ])
  })

  test('unfold', async () => {
    const down = Stream.unfold(F, 3, (n) => F.as(note(n), n > 0 ? ([`#${n}`, n - 1] as const) : undefined))
    expect(await items(down)).toEqual(['#3', '#2', '#1'])
    expect(await items(down.take(1))).toEqual(['#3'])
    expect(log).toEqual([3, 2, 1, 0, 3])
  })

  test('paginate passes an empty page and a cursor of 0, and fetches no page in vain', async () => {
    const pages = [['d'], [], ['a', 'b']]
    const all = Stream.paginate(F, 2, (n) => F.as(note(n), { items: pages[n]!, next: n > 0 ? n - 1 : null }))
    expect(await items(all)).toEqual(['a', 'b', 'd'])
    expect(await items(all.take(2))).toEqual(['a', 'b'])
    expect(log).toEqual([2, 1, 0, 2])
  })

  test('fromQueue leaves in the queue what it was not asked for, and ends at a shutdown', async () => {
    const program = F.fx(function* ($) {
      const queue = yield* $(Queue.unbounded<AnyF, number>(F))
      yield* $(F.traverse([1, 2, 3, 4, 5, 6], queue.offer))
      yield* $(queue.shutdown)
      const stream = Stream.fromQueue(F, queue)
      yield* $(F.attempt(stream.map(raise).drain()))
      return yield* $(F.tupled(stream.take(2).toArray(), stream.zip(of('a')).toArray(), stream.toArray()))
    })
    expect((await run(program)).outcome).toMatchObject({ value: [[2, 3], [[4, 'a']], [5, 6]] })
  })

  test("fromSchedule counts downstream's work as the attempt", async () => {
    const slowly = (schedule: Schedule<unknown, number>) =>
      items(stamped(Stream.fromSchedule(F, schedule).take(3)).tap(() => after(4, 0)))
    expect((await slowly(Schedule.fixed(10))).join(' ')).toBe('10,0 20,1 30,2')
    expect((await slowly(Schedule.spaced(10))).join(' ')).toBe('10,0 24,1 38,2')
    expect(await items(Stream.fromSchedule(F, Schedule.recurs(2)))).toEqual([0, 1])
  })
})

onEverySubject('release', ({ F, log, note, run, of, items, held, fail, never }) => {
  const use = (item: unknown) => note(`use ${item}`)

  test('comes after the last item has been used, and before what follows', async () => {
    await items(held('a').take(1).concat(held('b')).tap(use))
    expect(log).toEqual(['open a', 'use a', 'close a Completed', 'open b', 'use b', 'close b Completed'])
  })

  test('is not put off to the end when a take is repeated', async () => {
    const first = (name: string) => held(name, 5).concat(never).take(1)
    await items(of('a', 'b').chain(first))
    expect(log).toEqual(['open a', 'close a Completed', 'open b', 'close b Completed'])
  })

  test('keeps its order after a take', async () => {
    const inner = held('a').chain(() => held('b').concat(fail(boom)).guarantee(note(1)).guarantee(note(2)))
    expect(await items(inner.take(1))).toEqual(['b'])
    expect(log).toEqual(['open a', 'open b', 'close b Completed', 1, 2, 'close a Completed'])
  })

  test('take(0) opens nothing', async () => {
    expect(await items(held('a').take(0))).toEqual([])
    expect(log).toEqual([])
  })

  test('comes before a handler, and spares what the handler is inside of', async () => {
    const failing = held('b').chain(() => fail(boom))
    await items(held('a').chain(() => failing.handleErrorWith(() => Stream.lift(F, note('handled')))))
    expect(log).toEqual(['open a', 'open b', 'close b Failed', 'handled', 'close a Completed'])
  })

  test('is told of a failure downstream, also after a take, which no handler upstream sees', async () => {
    const source = held('a').handleErrorWith(() => of('handled'))
    expect(await items(source.take(1).chain(() => fail(boom)))).toEqual([{ error: boom }])
    expect(log).toEqual(['open a', 'close a Failed'])
  })

  test('is told of a cancel, which waits for it', async () => {
    const result = await run(
      held('a', 5)
        .chain(() => never)
        .drain(),
      { cancelAt: 10 },
    )
    expect(result).toMatchObject({ outcome: cancelled, elapsed: 15 })
    expect(log).toEqual(['open a', 'close a Cancelled'])
  })

  test('of both sides follows the end of either side of a zip', async () => {
    const endless = held('long').chain(() => Stream.range(F, 0, Infinity))
    expect(await items(endless.zip(held('short')).tap(use).concat(held('next')))).toEqual([[0, 'short'], 'next'])
    expect(log.slice(2, 6)).toEqual(['use 0,short', 'close short Completed', 'close long Completed', 'open next'])
    log.length = 0
    expect(await items(of(1).zip(endless).concat(held('next')))).toEqual([[1, 0], 'next'])
    expect(log.slice(0, 3)).toEqual(['open long', 'close long Completed', 'open next'])
  })

  test('that fails after a success is the failure, and the older ones hear of it', async () => {
    const broken = held('a').chain(() => of(1, 2).guarantee(F.throwError(bang)))
    expect(await items(broken)).toEqual([1, 2, { error: bang }])
    expect(await items(broken.take(1))).toEqual([1, { error: bang }])
    expect(await items(broken.buffer(1).take(1))).toEqual([1, { error: bang }])
    expect(log).toEqual(Array(3).fill(['open a', 'close a Failed']).flat())
  })

  test('that fails after a take cannot bring more items through it', async () => {
    const broken = of(1, 2).guarantee(F.throwError(bang))
    expect(await items(broken.handleErrorWith(() => of(9)).take(1))).toEqual([1, { error: bang }])
  })

  test('that fails after a failure or a cancel is reported', async () => {
    const broken = Stream.fromResource(
      F,
      Resource.make(F, F.unit, () => F.throwError(bang)),
    )
    expect(await run(broken.chain(() => fail(boom)).drain())).toMatchObject({ outcome: failed(boom), reported: [bang] })
    const stopped = await run(broken.chain(() => never).drain(), { cancelAt: 1 })
    expect(stopped).toMatchObject({ outcome: cancelled, reported: [bang] })
  })
})

onEverySubject('failure', ({ F, log, note, run, of, items, held, fail, stamped }) => {
  test('comes after the items before it', async () => {
    expect(await items(of(1, 2, 3).map((n) => (n < 3 ? n : raise(boom))))).toEqual([1, 2, { error: boom }])
    expect(await items(of(1, 2, 3).concat(fail(undefined)).grouped(2))).toEqual([[1, 2], [3], { error: undefined }])
  })

  test('that was met but never asked for is reported', async () => {
    expect(await items(of(1).concat(fail(boom)).grouped(2).take(1), [boom])).toEqual([[1]])
  })

  test('retry closes each attempt, waits, and gives up with the last error', async () => {
    const onAttempt = ({ attempt }: { attempt: number }) => note(attempt)
    const retried = held('a')
      .concat(fail(boom))
      .retry(Schedule.exponential(10).and(Schedule.recurs(2)), { onAttempt })
    expect(await items(stamped(retried))).toEqual([[0, 'a'], [10, 'a'], [30, 'a'], { error: boom }])
    expect(log).toEqual([1, 2, 3].flatMap((n) => ['open a', 'close a Completed', n]))
  })

  test('retry stops at a success, and leaves a failure downstream alone', async () => {
    let runs = 0
    const flaky = Stream.from(F, () => (++runs < 3 ? raise(boom) : [runs])).retry(Schedule.forever)
    expect(await items(flaky)).toEqual([3])
    expect(await items(flaky.map(() => raise(bang)))).toEqual([{ error: bang }])
    expect(runs).toBe(4)
  })

  test('an attempt lasts as long as its run, so a schedule can start afresh after a healthy one', async () => {
    const lifetimes = [0, 0, 1000, 0, 0]
    const source = Stream.lift(
      F,
      F.defer(() => F.sleep(lifetimes.shift()!)),
    ).concat(fail(boom))
    const retried = source.retry(Schedule.exponential(10).and(Schedule.recurs(2)).resetAfter(1000))
    expect(await items(stamped(retried).map(([time]) => time))).toEqual([0, 10, 1030, 1040, 1060, { error: boom }])
  })

  test('a cancel reaches the delay of a retry', async () => {
    const result = await run(fail(boom).retry(Schedule.spaced(100)).drain(), { cancelAt: 150 })
    expect(result).toEqual({ outcome: cancelled, elapsed: 150, reported: [], pendingTimers: 0 })
  })
})
