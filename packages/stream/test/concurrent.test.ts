import { TimeoutError } from 'polyfx'
import { Queue, Resource, Semaphore } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import { raise } from '../../../test/support/harness'
import type { AnyF } from '../../../test/support/interpreters'
import { bang, boom, onEverySubject, type S } from './support'

onEverySubject('mapEffect', ({ F, log, note, of, items, after, fail, counted, stamped }) => {
  const work = (ms: number) => F.onCancel(after(ms, ms), note(`cancelled ${ms}`))
  const failAfter = (ms: number, error: unknown) => F.followedBy(F.sleep(ms), F.throwError(error))
  const times = async (stream: S<unknown>) => (await items(stamped(stream))).join(' ')

  test('is one at a time by default, and keeps the order unless told not to', async () => {
    expect(await times(of(30, 10, 5).mapEffect(work))).toBe('30,30 40,10 45,5')
    expect(await times(of(30, 10, 5).mapEffect(work, { concurrency: 2 }))).toBe('30,30 30,10 35,5')
    expect(await times(of(30, 10, 5).mapEffect(work, { concurrency: 2, ordered: false }))).toBe('10,10 15,5 30,30')
  })

  test.each([true, false])('reads no further ahead than its concurrency (ordered: %s)', async (ordered) => {
    await items(
      counted
        .mapEffect(F.of, { concurrency: 3, ordered })
        .mapEffect(() => F.sleep(100))
        .take(1),
    )
    expect(log).toEqual([0, 1, 2, 3])
  })

  test('gives the items before a failure, cancels those after it, and starts no more', async () => {
    const jobs = of(work(30), failAfter(10, boom), work(20), F.as(note('started'), 0))
    expect(await items(jobs.mapEffect((job) => job, { concurrency: 3 }))).toEqual([30, { error: boom }])
    expect(log).toEqual(['cancelled 20'])
  })

  test('fails with the earliest item, and reports the failure of a later one', async () => {
    const jobs = of(failAfter(20, boom), failAfter(10, bang))
    expect(
      await items(
        jobs.mapEffect((job) => job, { concurrency: 2 }),
        [bang],
      ),
    ).toEqual([{ error: boom }])
  })

  test('when not ordered, a failure cancels all the others', async () => {
    const jobs = of(work(30), failAfter(10, boom), work(5))
    expect(await items(jobs.mapEffect((job) => job, { concurrency: 3, ordered: false }))).toEqual([5, { error: boom }])
    expect(log).toEqual(['cancelled 30'])
  })

  test('finishes what it has begun when the source fails', async () => {
    expect(await items(of(20, 10).concat(fail(boom)).mapEffect(work, { concurrency: 5 }))).toEqual([
      20,
      10,
      { error: boom },
    ])
  })

  test('does not hang on a throw in its function, even while the source is full or idle', async () => {
    const f = (n: number) => (n === 1 ? raise(boom) : F.of(n))
    expect(await items(counted.mapEffect(f, { concurrency: 2 }))).toEqual([0, { error: boom }])
    expect(await items(of(1).concat(Stream.lift(F, F.never)).mapEffect(f, { concurrency: 2 }))).toEqual([
      { error: boom },
    ])
  })

  test('a take cancels the rest, and waits for their finalizers', async () => {
    const slow = (ms: number) => F.guarantee(after(ms, ms), F.followedBy(F.sleep(5), note(ms)))
    expect(await times(of(1, 50).mapEffect(slow, { concurrency: 2 }).take(1).concat(of(0)))).toBe('6,1 11,0')
    expect(log).toEqual([1, 50])
  })
})

onEverySubject('overlap', ({ F, log, note, of, items, timed, fail, never, held, counted, stamped }) => {
  const times = async (stream: S<unknown>) => (await items(stamped(stream))).join(' ')

  test('merge gives items as they come, and closes a side when that ends', async () => {
    const merged = timed([10, 'a'], [20, 'c']).merge(timed([15, 'b']).guarantee(note('closed')))
    expect(await times(merged.tap(note))).toBe('10,a 15,b 30,c')
    expect(log).toEqual(['a', 'b', 'closed', 'c'])
  })

  test('merge is fair to two busy sides', async () => {
    const side = (name: string) => Stream.range(F, 0, Infinity).map(() => name)
    expect((await items(side('a').merge(side('b')).take(6))).join('')).toBe('ababab')
  })

  test('a failure or a take closes the other side of a merge before the stream goes on', async () => {
    const idle = held('idle', 5).chain(() => never)
    const failing = timed([1, 'a']).concat(fail(boom))
    expect(await times(idle.merge(failing).handleErrorWith(() => of('next')))).toBe('1,a 6,next')
    expect(await times(idle.merge(failing).take(1).concat(of('next')))).toBe('1,a 6,next')
    expect(log).toEqual(['open idle', 'close idle Failed', 'open idle', 'close idle Completed'])
  })

  test('mergeMap keeps to its concurrency', async () => {
    expect(await times(of(30, 10, 5).mergeMap((ms) => timed([ms, ms]), { concurrency: 2 }))).toBe('10,10 15,5 30,30')
    await items(counted.mergeMap((n) => timed([5, n]).concat(never), { concurrency: 3 }).take(1))
    expect(log).toEqual([0, 1, 2])
  })

  test('switchMap closes the last stream before it opens the next', async () => {
    const search = (query: string) => held(query, 2).chain(() => timed([10, query]))
    expect(await times(timed([1, 'a'], [5, 'ab'], [50, 'abc']).switchMap(search))).toBe('18,ab 68,abc')
    expect(log.slice(0, 4)).toEqual(['open a', 'close a Cancelled', 'open ab', 'close ab Completed'])
  })

  test('switchMap keeps no backlog of replaced streams for a slow consumer', async () => {
    const outer = Stream.range(F, 0, Infinity).tap(() => F.sleep(1))
    const slowly = outer.switchMap((n) => held(`${n}`)).tap(() => F.sleep(50))
    expect(await items(slowly.take(2))).toEqual(['0', '1'])
    expect(log.filter((entry) => `${entry}`.startsWith('open'))).toEqual(['open 0', 'open 1', 'open 2'])
  })

  test('a failure of either side ends a switchMap', async () => {
    expect(
      await items(
        timed([1, 1], [1, 2])
          .concat(fail(boom))
          .switchMap(() => never),
      ),
    ).toEqual([{ error: boom }])
    expect(
      await items(
        of(1)
          .concat(never)
          .switchMap(() => raise(boom)),
      ),
    ).toEqual([{ error: boom }])
  })

  test('buffer reads exactly so far ahead, and gives what it holds before a failure', async () => {
    await items(
      counted
        .buffer(3)
        .mapEffect(() => F.sleep(1))
        .take(1),
    )
    expect(log).toEqual([0, 1, 2, 3])
    const failing = of(1, 2).concat(fail(boom)).buffer(5)
    expect(await items(failing.tap(() => F.sleep(1)))).toEqual([1, 2, { error: boom }])
    expect(await items(failing.take(2), [boom])).toEqual([1, 2])
  })

  test('no item is held back to fill a chunk', async () => {
    const stream = timed([1, 'a']).concat(never).buffer(9).mapEffect(F.of, { concurrency: 9 })
    expect(await times(stream.merge(never).take(1))).toBe('1,a')
  })
})

onEverySubject('reading ahead', ({ F, log, note, run, of, items, held, never, timed }) => {
  const use = (name: string) => F.followedBy(F.sleep(10), note(`used ${name}`))
  const uses: Array<[string, (source: S<string>, f: typeof use) => S<unknown>]> = [
    ['buffer', (source, f) => source.buffer(5).mapEffect(f)],
    ['mapEffect', (source, f) => source.mapEffect(f, { concurrency: 5 })],
    ['mergeMap', (source, f) => source.mergeMap((name) => Stream.lift(F, f(name)), { concurrency: 5 })],
    ['merge and buffer', (source, f) => source.merge(of<string>()).buffer(5).mapEffect(f)],
    ['timeout and buffer', (source, f) => source.timeout(99).interruptWhen(F.never).buffer(5).mapEffect(f)],
    [
      'zip and buffer',
      (source, f) =>
        of(1, 2, 3)
          .zip(source)
          .buffer(5)
          .mapEffect(([, name]) => f(name)),
    ],
  ]

  test.each(uses)('in %s closes nothing that an item still needs', async (_, through) => {
    await items(
      through(
        held('pool').chain(() => of('a', 'b').chain((name) => held(name))),
        use,
      ),
    )
    expect(log.slice(0, 3)).toEqual(['open pool', 'open a', 'open b'])
    for (const name of 'ab') expect(log.indexOf(`close ${name} Completed`)).toBeGreaterThan(log.indexOf(`used ${name}`))
    expect(log.slice(7)).toEqual(['close pool Completed'])
  })

  test.each(uses)('in %s tells a resource that its item failed', async (_, through) => {
    const failing = (name: string) => F.followedBy(use(name), F.throwError(boom))
    expect(
      await items(
        through(
          held('pool').chain(() => held('a')),
          failing,
        ),
      ),
    ).toEqual([{ error: boom }])
    expect(log.slice(3)).toEqual(['close a Failed', 'close pool Failed'])
  })

  test('switchMap holds an outer resource for its inner stream, and a switch is no cancel of it', async () => {
    const outer = held('db').chain(() => timed([1, 'a'], [1, 'b']))
    await items(outer.switchMap((name) => Stream.lift(F, use(name))))
    expect(log).toEqual(['open db', 'used b', 'close db Completed'])
    log.length = 0
    await run(outer.switchMap(() => never).drain(), { cancelAt: 5 })
    expect(log).toEqual(['open db', 'close db Cancelled'])
  })

  test.each([true, false])(
    'a failure is not stuck on an acquire that waits for what the failed item holds (ordered: %s)',
    async (ordered) => {
      const stream = Stream.lift(F, Semaphore.make(F, 1)).chain((permits) => {
        const permit = Stream.fromResource(
          F,
          Resource.make(F, permits.acquire, () => permits.release),
        )
        return permit
          .concat(permit)
          .mapEffect(() => F.followedBy(F.sleep(1), F.throwError(boom)), { concurrency: 2, ordered })
      })
      expect(await items(stream)).toEqual([{ error: boom }])
    },
  )

  test('a stop is not stuck on an acquire that waits for what a buffered item holds', async () => {
    const program = F.chain(Semaphore.make(F, 2), (permits) => {
      const permit = Stream.fromResource(
        F,
        Resource.make(F, permits.acquire, () => permits.release),
      )
      const permitted = Stream.range(F, 0, 9).chain((n) => permit.map(() => n))
      return F.followedBy(
        permitted
          .buffer(5)
          .take(1)
          .forEach(() => F.sleep(1)),
        permits.available,
      )
    })
    expect((await run(program)).outcome).toMatchObject({ value: 2 })
  })
})

onEverySubject('time', ({ F, log, note, run, of, items, timed, fail, never, held, counted, stamped, after }) => {
  const times = async (stream: S<unknown>) => (await items(stamped(stream))).join(' ')

  test("groupWithin counts from a group's first item, and gives no empty group", async () => {
    const source = timed([50, 'a'], [1, 'b'], [1, 'c'], [1, 'd'], [100, 'e'])
    expect(await times(source.groupWithin(3, 10))).toBe('52,a,b,c 63,d 153,e')
  })

  test('groupWithin gives the rest at once at the end or a failure, however large its limits', async () => {
    expect(await times(timed([1, 'a'], [1, 'b']).groupWithin(Infinity, 1e12))).toBe('2,a,b')
    expect(await items(of(1, 2, 3).concat(fail(boom)).groupWithin(2, Infinity))).toEqual([[1, 2], [3], { error: boom }])
  })

  test('groupWithin reads one group ahead, and fills it while downstream is busy', async () => {
    await items(
      counted
        .groupWithin(2, 10)
        .mapEffect(() => F.sleep(50))
        .take(1),
    )
    expect(log).toEqual([0, 1, 2, 3])
    const slow = timed([0, 1], [15, 2], [15, 3], [15, 4]).groupWithin(9, 10)
    expect(await items(slow.tap(() => F.sleep(30)))).toEqual([[1], [2, 3], [4]])
  })

  test('debounce gives the last of each burst, also before the end or a failure', async () => {
    const typed = timed([1, 'a'], [5, 'ab'], [20, 'abc'], [1, 'abcd'])
    expect(await times(typed.debounce(10))).toBe('16,ab 27,abcd')
    expect(await items(typed.concat(fail(boom)).debounce(10))).toEqual(['ab', 'abcd', { error: boom }])
  })

  test('debounce keeps the settled items for a slow consumer', async () => {
    const apart = timed([1, 1], [20, 2], [20, 3], [20, 4], [20, 5])
    expect(await items(apart.debounce(10).tap(() => F.sleep(500)))).toEqual([1, 2, 3, 4, 5])
  })

  test('throttle spaces items, and neither delays the first nor the end', async () => {
    expect(await times(timed([0, 1], [0, 2], [50, 3], [4, 4]).throttle(10).concat(of(0)))).toBe(
      '0,1 10,2 60,3 70,4 70,0',
    )
  })

  test("timeout is for each item, and does not count downstream's time", async () => {
    const source = held('a').chain(() => timed([10, 1], [10, 2], [11, 3]))
    const result = await items(source.timeout(10).tap(() => F.sleep(100)))
    expect(result).toEqual([1, 2, { error: new TimeoutError(10) }])
    expect(log).toEqual(['open a', 'close a Failed'])
  })

  test('timeout adds up the waits for items that a filter drops', async () => {
    const none = Stream.range(F, 0, Infinity)
      .tap(() => F.sleep(3))
      .filter(() => false)
    expect(await run(none.timeout(10).drain())).toMatchObject({ outcome: { _tag: 'Failed' }, elapsed: 10 })
  })

  test('an item that arrives in spite of a timeout or an interruption is kept', async () => {
    const stubborn = of(1, 2).mapEffect((n) => F.uncancellable(() => after(20, n)))
    expect(await items(stubborn.timeout(10))).toEqual([1, 2])
    expect(await items(stubborn.map(() => raise(boom)).timeout(10))).toEqual([{ error: boom }])
    expect(await items(stubborn.map(() => raise(boom)).interruptWhen(F.sleep(10)))).toEqual([{ error: boom }])
    expect(await items(stubborn.timeout(99).interruptWhen(F.sleep(10)))).toEqual([1])
  })

  test('interruptWhen cancels upstream, and lets downstream finish', async () => {
    const source = held('a').chain(() => of(1, 2, 3).concat(never))
    expect(await times(source.interruptWhen(F.sleep(10)).groupWithin(2, 99))).toBe('0,1,2 10,3')
    expect(log).toEqual(['open a', 'close a Cancelled'])
  })

  test("interruptWhen fails with its trigger, ends at once if that is due, and stops it at the stream's end", async () => {
    expect(await items(never.interruptWhen(F.throwError(boom)))).toEqual([{ error: boom }])
    expect(await items(of(1).interruptWhen(F.unit))).toEqual([])
    expect(await items(held('a').interruptWhen(F.onCancel(F.sleep(9), note('stopped'))))).toEqual(['a'])
    expect(log).toEqual(['open a', 'close a Completed', 'stopped'])
  })

  test('no item of a queue is lost to an interruption, in any order of the fibers', async () => {
    const program = F.fx(function* ($) {
      const queue = yield* $(Queue.unbounded<AnyF, number>(F))
      const producer = yield* $(F.fork(F.followedBy(F.sleep(5), F.traverse([1, 2, 3, 4], queue.offer))))
      const first = yield* $(
        Stream.fromQueue(F, queue).timeout(99).interruptWhen(F.sleep(5)).groupWithin(3, 9).toArray(),
      )
      yield* $(F.followedBy(producer.join, queue.shutdown))
      return [...first.flat(), ...(yield* $(Stream.fromQueue(F, queue).toArray()))]
    })
    for (let seed = 0; seed < 15; seed++) {
      expect((await run(program, { ordering: 'random', seed })).outcome).toMatchObject({ value: [1, 2, 3, 4] })
    }
  })
})

onEverySubject('a concurrent mapEffect that is left early', ({ F, log, items, held, of, after }) => {
  it('tells its source Completed, though work that was cancelled fails before the source has stopped', async () => {
    const source = held('tx').chain(() =>
      of(0, 1, 2).mapEffect((n) => F.uncancellable(() => after(n === 2 ? 120 : 0, n))),
    )
    const work = (n: number) =>
      n === 0 ? after(10, n) : F.uncancellable(() => F.followedBy(F.sleep(60), F.throwError(boom)))
    expect(await items(source.mapEffect(work, { concurrency: 4 }).take(1), [boom])).toEqual([0])
    expect(log).toEqual(['open tx', 'close tx Completed'])
  })
})
