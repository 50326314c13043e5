import { dumpFibers, Resource, Schedule } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import { cancelEverywhere } from 'polyfx/testkit'
import { bang, boom, onEverySubject, type S } from './support'

onEverySubject(
  'a stream that holds a Resource.linked',
  ({ F, make, lower, log, note, run, items, of, never, fail, timed }) => {
    const failing = Resource.linked(F, F.followedBy(F.sleep(10), F.throwError(boom)))
    const linked = Stream.fromResource(F, failing)
    const stuck = F.onCancel(F.never, note('cancelled'))
    const waiting = () => Stream.lift(F, stuck)

    it.each<[string, S<unknown>]>([
      ['chain', linked.chain(waiting)],
      ['mapEffect', linked.mapEffect(() => stuck)],
      ['take', linked.take(1).chain(waiting)],
      ['a concurrent mapEffect', linked.mapEffect(() => stuck, { concurrency: 2 })],
      ['buffer', linked.buffer(2).chain(waiting)],
      [
        'a buffer whose source goes on',
        linked
          .chain(() => of(1).concat(never))
          .buffer(2)
          .chain(waiting),
      ],
      ['two buffers', linked.buffer(1).buffer(1).chain(waiting)],
      ['mergeMap', linked.mergeMap(waiting, { concurrency: 2 })],
      ['switchMap', linked.switchMap(waiting)],
      ['merge', linked.merge(never).chain(waiting)],
      ['zip', of(1).zip(linked).chain(waiting)],
      ['timeout', linked.timeout(99).chain(waiting)],
      ['interruptWhen', linked.chain(waiting).interruptWhen(F.never)],
      [
        'a larger Resource',
        Stream.fromResource(
          F,
          failing.chain(() => Resource.of(F, 1)),
        ).chain(waiting),
      ],
      ['another linked one', linked.chain(() => Stream.fromResource(F, Resource.linked(F, F.never))).chain(waiting)],
    ])('fails with it, once, and cancels the work behind %s', async (_, stream) => {
      expect(await items(stream)).toEqual([{ error: boom }])
      expect(log).toEqual(['cancelled'])
    })

    it('fails past a handler inside it, and a handler outside it takes the failure', async () => {
      const inner = linked.chain(() => never.handleErrorWith(() => of('inner')))
      expect(await items(inner.handleErrorWith((error) => of(error)))).toEqual([boom])
    })

    it('leaves the failure of the work to the handler of that work', async () => {
      expect(await items(linked.chain(() => fail(bang).handleErrorWith((error) => of(error))))).toEqual([bang])
    })

    it('is opened again by a retry, and what was read ahead past that is still worked on', async () => {
      const rows = linked.chain(() => timed([1, 'row']).concat(never)).retry(Schedule.once)
      expect(await items(rows)).toEqual(['row', 'row', { error: boom }])
      expect(await items(rows.buffer(2).tap(() => F.sleep(50)))).toEqual(['row', 'row', { error: boom }])
    })

    it('does its work on one fiber meanwhile', async () => {
      const id = F.map(dumpFibers(F), (fibers) => fibers.find(({ state }) => state === 'running')?.id)
      expect(new Set(await items(linked.chain(() => of(1, 2, 3)).mapEffect(() => id))).size).toBe(1)
    })

    it('is free of it once it is released', async () => {
      expect(await items(linked.map(() => 'a').concat(timed([99, 'b'])))).toEqual(['a', 'b'])
    })

    it('closes what is inside first, and tells it of the failure', async () => {
      const inside = Resource.make(F, F.unit, (_, outcome) => note(outcome))
      await run(linked.chain(() => Stream.fromResource(F, inside)).forEach(() => F.never))
      expect(log).toEqual([{ _tag: 'Failed', error: boom }])
    })

    it('leaks nothing, wherever it is cancelled', async () => {
      const points = await cancelEverywhere(
        make,
        () => {
          let open = 0
          const counted = Resource.make(
            F,
            F.later(() => open++),
            () => F.later(() => open--),
          )
          const stream = linked.chain(() => Stream.fromResource(F, counted)).buffer(1)
          return { program: lower(stream.forEach(() => F.never)), invariant: () => open === 0 }
        },
        { allowErrors: true },
      )
      expect(points).toBeGreaterThan(10)
    })
  },
)
