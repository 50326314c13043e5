import { EventEmitter } from 'node:events'
import { Local, type Raise, Resource, withRaise } from 'polyfx/std'
import { BufferFullError, type Emitter, type FromCallbackOptions, Stream } from 'polyfx/stream'
import { cancelled, completed, failed } from '../../../test/support/harness'
import type { AnyF } from '../../../test/support/interpreters'
import { bang, boom, onEverySubject, type S } from './support'

onEverySubject('fromCallback', ({ F, log, note, run, items }) => {
  const from = (
    subscribe: (emitter: Emitter<number>) => (() => unknown) | void,
    whenFull: FromCallbackOptions['whenFull'] = 'fail',
  ) => Stream.fromCallback(F, subscribe, { capacity: 2, whenFull })

  it('keeps order, and does with one too many what it is told', async () => {
    const burst = ({ push, end }: Emitter<number>) => void (log.push([1, 2, 3, 4].map(push)), end())
    expect(await items(from(burst, 'dropOldest'))).toEqual([3, 4])
    expect(await items(from(burst, 'dropNewest'))).toEqual([1, 2])
    expect(await items(from(burst))).toEqual([1, 2, { error: expect.any(BufferFullError) }])
    expect(log.at(-1)).toEqual([true, true, false, false])
  })

  it('subscribes for each run, and unsubscribes once, however that ends', async () => {
    const emitter = new EventEmitter()
    const events = from(({ push }) => (emitter.on('n', push), () => (log.push('off'), emitter.off('n', push))))
    const emitting = F.followedBy(
      F.sleep(1),
      F.later(() => emitter.emit('n', 7)),
    )
    expect((await run(F.parTupled(events.take(1).toArray(), emitting))).outcome).toEqual(completed([[7], true]))
    expect((await run(events.drain(), { cancelAt: 1 })).outcome).toEqual(cancelled)
    expect([log, emitter.listenerCount('n')]).toEqual([['off', 'off'], 0])
  })

  it('fails after the items that wait, and reports a failure that is never read', async () => {
    const broken = from(({ push, fail }) => void (push(1), fail(boom), fail(bang)))
    expect(await items(broken, [bang])).toEqual([1, { error: boom }])
    expect(await items(broken.take(1), [bang, boom])).toEqual([1])
  })

  it('waits for an unsubscribe that gives an effect or a Promise, and fails as that does', async () => {
    await items(from(({ end }) => (end(), () => F.followedBy(F.sleep(1), note('off')))))
    expect(log).toEqual(['off'])
    expect(await items(from(({ end }) => (end(), () => Promise.reject(boom))))).toEqual([{ error: boom }])
  })
})

onEverySubject('mapAccum', ({ log, items, of, fail, held }) => {
  const pairs = (s: S<number>) =>
    s.mapAccum(
      [] as number[],
      (kept, n) => (kept.length === 0 ? [[n], []] : [[], [kept[0]! + n, 0]]),
      (kept) => (log.push('last'), new Set(kept)),
    )

  it('gives any number of items, and the last ones after the close, anew in each run', async () => {
    const stream = pairs(held('a').chain(() => of(1, 2, 5)))
    expect([await items(stream), await items(stream)]).toEqual([
      [3, 0, 5],
      [3, 0, 5],
    ])
    expect(log.slice(0, 3)).toEqual(['open a', 'close a Completed', 'last'])
  })

  it('gives no last items after a failure, or if none is wanted', async () => {
    expect(await items(pairs(of(1).concat(fail(boom))))).toEqual([{ error: boom }])
    expect(await items(pairs(of(1, 2, 3)).take(1))).toEqual([3])
    expect(log).toEqual([])
  })
})

onEverySubject('through', ({ F, log, note, run, items, of, fail, held, never, counted }) => {
  async function* doubled(items: AsyncIterable<number>, { signal }: { signal: AbortSignal }) {
    signal.addEventListener('abort', () => log.push('aborted'))
    try {
      for await (const n of items) yield* [n, n]
      yield -1
    } finally {
      log.push('finally')
    }
  }
  const inA = <A>(s: S<A>) => held('a').chain(() => s)

  it('reads nothing ahead, and closes the operator before upstream', async () => {
    expect(await items(inA(counted).through(doubled).take(3))).toEqual([0, 0, 1])
    expect(log).toEqual(['open a', 0, 1, 'finally', 'aborted', 'close a Completed'])
    expect(await items(of(1).through(doubled))).toEqual([1, 1, -1])
  })

  it('lets a cancel reach upstream, and does not pass it for the end', async () => {
    const seen: number[] = []
    const stream = inA(of(1).concat(never))
      .through(doubled)
      .map((n) => seen.push(n))
    expect(await run(stream.drain(), { cancelAt: 5 })).toMatchObject({ outcome: cancelled, elapsed: 5, reported: [] })
    expect([seen, log.at(-1)]).toEqual([[1, 1], 'close a Cancelled'])
  })

  it('throws a failure or a raise from upstream in the loop, where it can be caught', async () => {
    expect(await items(of(1).concat(fail(boom)).through(doubled))).toEqual([1, 1, { error: boom }])
    const caught = fail(boom).through(async function* (items) {
      yield await items[Symbol.asyncIterator]().next().catch(String)
    })
    expect(await items(caught)).toEqual(['Error: boom'])
    const raising = withRaise(F, (raise: Raise<AnyF, string>) => Stream.lift(F, raise('no')).through(doubled).drain())
    expect((await run(raising)).outcome).toEqual(completed({ _tag: 'Left', left: 'no' }))
  })

  it('tells upstream of a failure in the loop, and of a break', async () => {
    const leaving = (how: () => void) =>
      inA(of(1, 2)).through(async function* (items) {
        for await (const n of items) return yield (how(), n)
      })
    expect(await items(leaving(() => JSON.parse('{')))).toEqual([
      { error: expect.objectContaining({ name: 'SyntaxError' }) },
    ])
    expect(await items(leaving(() => undefined))).toEqual([1])
    expect(log).toEqual(['open a', 'close a Failed', 'open a', 'close a Completed'])
  })

  it('keeps upstream open to its end, though it reads ahead', async () => {
    const gathered = inA(of(1, 2)).through(async function* (items) {
      const all: number[] = []
      for await (const n of items) all.push(n)
      yield* all
    })
    expect(await items(gathered.buffer(4).tap(() => F.followedBy(F.sleep(1), F.throwError(boom))))).toEqual([
      { error: boom },
    ])
    expect(log).toEqual(['open a', 'close a Failed'])
  })

  it('gives an item while it waits for one, and keeps the context', async () => {
    const name = Local.make('nobody')
    const eager = never.guarantee(F.chain(name.get(F), note)).through(async function* (items) {
      void items[Symbol.asyncIterator]().next()
      yield await Promise.resolve('early')
    })
    const result = await run(name.provide(F, 'Ada', eager.tap(() => F.sleep(1)).toArray()))
    expect([result.outcome, result.reported, log]).toEqual([completed(['early']), [], ['Ada']])
  })
})

onEverySubject('mapEffect with keyOf', ({ F, log, note, items, of, after, stamped }) => {
  const keyOf = (job: string) => job[0]

  it.each([
    [
      true,
      [
        [10, 'a10'],
        [11, 'a1'],
        [11, 'b2'],
        [11, 'b3'],
      ],
    ],
    [
      false,
      [
        [2, 'b2'],
        [5, 'b3'],
        [10, 'a10'],
        [11, 'a1'],
      ],
    ],
  ])('works on one item of a key at a time, and overlaps keys (ordered: %s)', async (ordered, expected) => {
    const done = of('a10', 'a1', 'b2', 'b3').mapEffect((job) => after(Number(job.slice(1)), job), {
      concurrency: 4,
      keyOf,
      ordered,
    })
    expect(await items(stamped(done))).toEqual(expected)
  })

  it.each([true, false])(
    'never begins the item after one of its key that has failed (ordered: %s)',
    async (ordered) => {
      const work = (job: string) => F.followedBy(note(job), F.followedBy(F.sleep(1), F.throwError(boom)))
      expect(await items(of('a1', 'a2').mapEffect(work, { concurrency: 4, keyOf, ordered }))).toEqual([{ error: boom }])
      expect(log).toEqual(['a1'])
    },
  )

  it('fails at the item whose key throws', async () => {
    const keyed = of('1', '{').mapEffect((text) => after(1, text), {
      concurrency: 2,
      keyOf: (text) => JSON.parse(text),
    })
    expect(await items(keyed)).toEqual(['1', { error: expect.objectContaining({ name: 'SyntaxError' }) }])
  })
})

onEverySubject('broadcast', ({ F, log, note, run, of, fail, held, never, counted }) => {
  const inA = <A>(s: S<A>) => held('a').chain(() => s)
  const all = <A>(s: S<A>) => s.toArray()

  it('reads once, gives each every item, and closes the source after them all', async () => {
    const late = (s: S<number>) =>
      F.followedBy(
        F.sleep(5),
        F.chain(
          s.fold(0, (a, b) => a + b),
          (sum) => F.as(note('summed'), sum),
        ),
      )
    const { outcome } = await run(inA(counted.take(3)).broadcast(all, late, () => F.of('idle')))
    expect([outcome, log]).toEqual([
      completed([[0, 1, 2], 3, 'idle']),
      ['open a', 0, 1, 2, 'summed', 'close a Completed'],
    ])
  })

  it('goes at the pace of the slowest, lets one leave, and stops reading when all have', async () => {
    const slow = (s: S<number>) => s.take(2).forEach((n) => F.followedBy(F.sleep(5), note(`slow ${n}`)))
    const { outcome } = await run(counted.broadcast(slow, (s) => all(s.take(4))))
    expect([outcome, log]).toEqual([completed([undefined, [0, 1, 2, 3]]), [0, 'slow 0', 1, 2, 3, 'slow 1']])
  })

  it("hands the source's failure to each, and fails with it once", async () => {
    const broken = inA(of(1).concat(fail(boom)))
    expect(await run(broken.broadcast(all, all))).toMatchObject({ outcome: failed(boom), reported: [] })
    const mended = (s: S<number>) => all(s.handleErrorWith(() => of(0)))
    expect(await run(broken.broadcast(mended, mended))).toMatchObject({
      outcome: completed([
        [1, 0],
        [1, 0],
      ]),
      reported: [],
    })
    expect(log.at(-1)).toBe('close a Failed')
  })

  it("lets each finish the items before the source's failure", async () => {
    const saving = (s: S<number>) => s.grouped(9).forEach((group) => F.followedBy(F.sleep(5), note(group)))
    const leaving = (s: S<number>) => F.followedBy(s.take(1).drain(), F.never)
    const result = await run(of(1, 2).concat(fail(boom)).broadcast(all, saving, leaving))
    expect([result.outcome, result.reported, log]).toEqual([failed(boom), [], [[1, 2]]])
  })

  it('is not held up by a function that gives up on its item, nor by a switchMap', async () => {
    const source = held('a').concat(of('b'))
    const impatient = (s: S<string>) =>
      F.followedBy(
        F.timeoutTo(
          s.forEach(() => F.never),
          1,
          F.unit,
        ),
        F.sleep(99),
      )
    const timed = (s: S<string>) => F.followedBy(s.drain(), F.monotonic)
    expect((await run(source.broadcast(impatient, timed))).outcome).toEqual(completed([undefined, 1]))
    const latest = (s: S<string>) => all(s.switchMap((name) => (name === 'a' ? never : of(name))))
    expect((await run(source.broadcast(latest))).outcome).toEqual(completed([['b']]))
  })

  it('cancels the others if one fails, also after the last item, and tells the source', async () => {
    const failing = (s: S<number>) => F.followedBy(s.drain(), F.throwError(boom))
    const waiting = (s: S<number>) => F.onCancel(F.followedBy(s.drain(), F.never), note('cancelled'))
    expect((await run(inA(of(1)).broadcast(waiting, failing))).outcome).toEqual(failed(boom))
    expect(log.splice(0)).toEqual(['open a', 'cancelled', 'close a Failed'])
    await run(inA(never).broadcast(waiting), { cancelAt: 1 })
    expect(log).toEqual(['open a', 'cancelled', 'close a Cancelled'])
  })

  it('does not tell the source of a failure that a function has handled, and fails if the close does', async () => {
    await run(inA(of(1)).broadcast(all, (s) => F.attempt(s.forEach(() => F.throwError(boom)))))
    expect(log).toEqual(['open a', 'close a Completed'])
    const uncommitted = Stream.fromResource(
      F,
      Resource.make(F, F.unit, () => F.throwError(bang)),
    )
    const tolerant = (s: S<void>) => F.attempt(s.buffer(2).forEach(() => F.sleep(1)))
    expect((await run(uncommitted.broadcast(all, tolerant))).outcome).toEqual(failed(bang))
    const left = { _tag: 'Left', left: bang }
    expect((await run(uncommitted.concat(never).broadcast(tolerant, tolerant))).outcome).toEqual(
      completed([left, left]),
    )
  })
})
