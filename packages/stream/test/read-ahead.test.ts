import { Pool, Queue, Resource, Schedule } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import { cancelled } from '../../../test/support/harness'
import type { AnyF } from '../../../test/support/interpreters'
import { boom, onEverySubject, type S, subjects } from './support'

// The machine is the same for all, so the tables are for IO, a reader and the outside interpreter.
const some = subjects.filter((_, index) => index === 0 || index === 4 || index === 6)

onEverySubject(
  'reading ahead',
  ({ F, log, note, run, items, of, fail, held, never, after, timed, stamped }) => {
    const slow = <A>(item: A) => after(10, item)
    const tails: Record<string, <A>(s: S<A>) => S<A>> = {
      nothing: (s) => s.mapEffect(slow),
      buffer: (s) => s.buffer(8).mapEffect(slow),
      'two buffers': (s) => s.buffer(8).buffer(8).mapEffect(slow),
      mapEffect: (s) => s.mapEffect(slow, { concurrency: 4 }),
      merge: (s) => s.merge(s.take(0)).buffer(8).mapEffect(slow),
      mergeMap: (s) => s.mergeMap((item) => Stream.lift(F, slow(item)), { concurrency: 4 }),
      'a short timeout and a buffer': (s) => s.timeout(5).buffer(8).mapEffect(slow),
      'a short timeout between buffers': (s) => s.buffer(8).timeout(5).buffer(8).mapEffect(slow),
      'zip and a buffer': (s) =>
        Stream.range(F, 0, 99)
          .zip(s)
          .buffer(8)
          .mapEffect(([, item]) => slow(item)),
    }
    const uncommitted = Resource.make(F, F.unit, () => F.throwError(boom))
    const rows = (...some: number[]) => Stream.fromResource(F, uncommitted).chain(() => of(...some))
    const mark = Stream.lift(F, F.as(note('mark'), 0))

    describe.each(Object.entries(tails))('with %s downstream', (name, tail) => {
      it('a concat goes on only after the close, and never if that fails', async () => {
        expect(
          await items(
            tail(
              held('a')
                .chain(() => of(1, 2))
                .concat(mark),
            ),
          ),
        ).toEqual([1, 2, 0])
        expect(log.splice(0)).toEqual(['open a', 'close a Completed', 'mark'])
        expect(await items(tail(rows(1, 2).concat(mark)))).toEqual([1, 2, { error: boom }])
        expect(log).toEqual([])
      })

      it('nor if downstream fails on the last item', async () => {
        expect(await items(tail(held('a').concat(mark)).tap(() => F.throwError(boom)))).toEqual([{ error: boom }])
        expect(log).toEqual(['open a', 'close a Failed'])
      })

      it('a handler sees a close that fails, and a retry opens only after the close', async () => {
        expect(await items(tail(rows(1, 2).handleErrorWith((error) => of(error))))).toEqual([1, 2, boom])
        const flaky = held('a').chain(() => of(1).concat(fail(boom)))
        expect(await items(tail(flaky.retry(Schedule.once)))).toEqual([1, 1, { error: boom }])
        expect(log).toEqual(['open a', 'close a Failed', 'open a', 'close a Failed'])
      })

      // A source that waits is just what a timeout ends.
      if (name.includes('timeout')) return
      it('a handler sees it also while its source waits for more', async () => {
        const jobs = of(1).concat(never).chain(rows)
        expect(await items(tail(jobs.handleErrorWith((error) => of(error)).take(2)))).toEqual([1, boom])
      })
    })

    it('a chain still has several open at once, also under a handler or after a concat', async () => {
      const each = of('a').concat(of('b', 'c')).chain(held)
      const all = stamped(each.handleErrorWith(fail).mapEffect(slow, { concurrency: 3 }))
      expect(await items(all)).toEqual([
        [10, 'a'],
        [10, 'b'],
        [10, 'c'],
      ])
    })

    it('a failed close does not cancel the work that is downstream of its handler', async () => {
      const handled = of(1, 2)
        .chain((n) => (n === 1 ? rows(1) : of(2)))
        .handleErrorWith(() => of(3))
      const saved = handled.mapEffect((n) => after(n === 2 ? 50 : 0, n))
      expect(await items(saved.buffer(4).mapEffect(slow))).toEqual([1, 2, 3])
    })

    it('a timeout still fires if what holds a concat back is upstream of it', async () => {
      const stuck = held('a')
        .concat(of('b'))
        .mapEffect(() => F.never, { concurrency: 2 })
      expect(await items(stuck.timeout(5).buffer(1))).toEqual([{ error: expect.objectContaining({ ms: 5 }) }])
    })

    it('a switchMap, whose inner stream lasts until the next item, holds nothing back', async () => {
      const swapped = held('a')
        .concat(held('b', 1))
        .switchMap((name) => timed([1, name]).concat(never))
      expect(await items(swapped.take(1))).toEqual(['b'])
    })

    it("a retry of a Pool's only member is not stuck", async () => {
      const pooled = Pool.make(F, Resource.of(F, 'member'), { max: 1 }).use((pool) => {
        const flaky = Stream.fromResource(F, pool.get).chain((member) => of(member).concat(fail(boom)))
        return flaky.retry(Schedule.once).buffer(4).take(2).toArray()
      })
      expect((await run(pooled)).outcome).toMatchObject({ value: ['member', 'member'] })
    })

    it.each<[string, (s: S<number>) => S<unknown>]>([
      ['buffer.take', (s) => s.buffer(16).take(1)],
      ['mapEffect.take', (s) => s.mapEffect(F.of, { concurrency: 8 }).take(1)],
      ['groupWithin.take', (s) => s.groupWithin(9, 1).take(1)],
      ['debounce.timeout.take', (s) => s.debounce(1).timeout(99).take(1)],
      ['buffer.switchMap.take', (s) => s.buffer(4).switchMap(of).take(1)],
      ['a zip that has ended', (s) => s.buffer(16).zip(of('a'))],
      ['debounce.interruptWhen', (s) => s.debounce(1).interruptWhen(F.sleep(5))],
      [
        'a failure, with a slow close',
        (s) =>
          s
            .buffer(16)
            .chain(() => held('a', 100).concat(of('b')))
            .tap(() => F.throwError(boom)),
      ],
    ])('after %s, no job is taken while downstream is still busy', async (_, shape) => {
      const left = F.fx(function* ($) {
        const jobs = yield* $(Queue.unbounded<AnyF, number>(F))
        yield* $(jobs.offer(0))
        yield* $(F.fork(F.followedBy(F.sleep(20), F.traverse([1, 2, 3], jobs.offer))))
        yield* $(F.attempt(shape(Stream.fromQueue(F, jobs)).forEach(() => F.sleep(100))))
        return yield* $(jobs.size)
      })
      expect((await run(left)).outcome).toMatchObject({ value: 3 })
    })

    it('what has stopped reading is still closed last, and told of a failure downstream', async () => {
      const first = held('a')
        .chain(() => of(1).concat(never))
        .groupWithin(9, 1)
        .take(1)
      await run(first.forEach(() => F.followedBy(F.sleep(5), F.followedBy(note('work'), F.throwError(boom)))))
      expect(log).toEqual(['open a', 'work', 'close a Failed'])
    })

    async function* two() {
      yield* 'ab'
    }
    it.each<[string, (jobs: S<number>) => S<unknown>]>([
      ['a Set', (jobs) => jobs.zip(Stream.from(F, new Set('ab')))],
      ['an async generator', (jobs) => jobs.zip(Stream.from(F, two))],
      ['a side that fails', (jobs) => jobs.zip(of('a', 'b').concat(fail(boom)))],
      [
        'a side that is interrupted',
        (jobs) => jobs.map(String).interruptWhen(F.never).zip(of('a', 'b').concat(never)).interruptWhen(F.sleep(5)),
      ],
      ['a side of the same queue', (jobs) => jobs.zip(jobs).zip(Stream.from(F, new Set('a')))],
      ['a second zip', (jobs) => of(1, 2, 3, 4).zip(jobs).zip(Stream.from(F, two))],
    ])('a job that zip cannot pair with %s is still the next in its queue', async (_, zipped) => {
      const rest = F.fx(function* ($) {
        const jobs = yield* $(Queue.unbounded<AnyF, number>(F))
        yield* $(F.followedBy(F.traverse([1, 2, 3, 4], jobs.offer), jobs.shutdown))
        yield* $(F.attempt(zipped(Stream.fromQueue(F, jobs)).drain()))
        return yield* $(Stream.fromQueue(F, jobs).toArray())
      })
      expect((await run(rest)).outcome).toMatchObject({ value: [3, 4] })
    })

    it.each<[string, (s: S<never>) => S<unknown>]>([
      ['a handler', (s) => s.handleErrorWith(() => of())],
      ['a retry', (s) => s.retry(Schedule.forever)],
      [
        'a block',
        (s) =>
          Stream.monad(F).fix(
            Stream.monad(F).fx(function* ($) {
              yield* $(s)
            }),
          ),
      ],
    ])('a failure that a cancel keeps from %s is reported', async (_, shape) => {
      const closingSlowly = fail(boom).guarantee(F.sleep(10))
      expect(await run(shape(closingSlowly).drain(), { cancelAt: 5 })).toMatchObject({
        outcome: cancelled,
        reported: [boom],
      })
    })
  },
  some,
)
