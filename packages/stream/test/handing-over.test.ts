import { AsyncLocalStorage } from 'node:async_hooks'
import { around, Local, type Raise, Resource, Semaphore, within, withRaiseAround } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import { completed, failed, gate, nextTurn } from '../../../test/support/harness'
import type { AnyF } from '../../../test/support/interpreters'
import { bang, boom, onEveryRunner, onEverySubject } from './support'

const name = Local.make('nobody')
const storage = new AsyncLocalStorage<string>()
afterAll(() => storage.disable())

onEveryRunner('a stream that is handed over', ({ make, log, of, held, never }) => {
  const F = make()
  const who = Stream.lift(
    F,
    F.map(name.get(F), (local) => [local, storage.getStore()]),
  )

  it('keeps the context of the call, in a fiber or not', async () => {
    const handing = F.later(() => [Stream.toReadableStream(F, who), Stream.toAsyncIterable(F, who)] as const)
    const [web, iterable] = await F.runPromise(
      name.provide(
        F,
        'Ada',
        within(F, (go) => storage.run('store', go), handing),
      ),
    )
    expect((await web.getReader().read()).value).toEqual(['Ada', 'store'])
    expect((await iterable[Symbol.asyncIterator]().next()).value).toEqual(['Ada', 'store'])
    const plain = storage.run('plain', () => Stream.toReadableStream(F, who))
    expect((await plain.getReader().read()).value).toEqual(['nobody', 'plain'])
  })

  it.each([
    ['reads on', ['a', 'b', 'c']],
    ['leaves', ['a']],
  ])('loses no item if it recovers from a linked failure while its reader is busy, and that %s', async (_, wanted) => {
    const [failing, recovering] = [gate(), gate()]
    const heartbeat = F.effect(() => failing.opened.then(() => Promise.reject(boom)))
    const stream = Stream.fromResource(F, Resource.linked(F, heartbeat))
      .chain(() => Stream.from(F, ['a']))
      .handleErrorWith(() => (recovering.open(), Stream.from(F, ['b', 'c'])))
    const items: string[] = []
    for await (const item of Stream.toAsyncIterable(F, stream)) {
      items.push(item)
      failing.open()
      await recovering.opened.then(nextTurn)
      if (items.length === wanted.length) break
    }
    expect(items).toEqual(wanted)
  })

  it('lets a handler see a linked failure, though its reader leaves during the clean-up', async () => {
    const [failing, closing, closed] = [gate(), gate(), gate()]
    const heartbeat = F.effect(() => failing.opened.then(() => Promise.reject(boom)))
    const stream = Stream.fromResource(F, Resource.linked(F, heartbeat))
      .chain(() => Stream.range(F, 0, 9))
      .guarantee(F.effect(() => (closing.open(), closed.opened)))
      .handleErrorWith(() => Stream.lift(F, F.throwError(bang)))
    const items = Stream.toAsyncIterable(F, stream)[Symbol.asyncIterator]()
    await items.next()
    failing.open()
    await closing.opened
    const leaving = items.return?.()
    closed.open()
    await expect(leaving).rejects.toBe(bang)
  })

  it.each([
    [new Error('the client left'), 'Cancelled'],
    [undefined, 'Completed'],
  ])('and cancelled between two reads with %p tells its release %s', async (reason, told) => {
    const tags: string[] = []
    const transaction = Resource.make(F, F.unit, (_, { _tag }) => F.later(() => tags.push(_tag)))
    const reader = Stream.toReadableStream(
      F,
      Stream.fromResource(F, transaction).chain(() => of(1, 2)),
    ).getReader()
    await reader.read()
    await reader.cancel(reason)
    expect(tags).toEqual([told])
  })

  it('gives each loop its own context, if the iterable was made outside any effect', async () => {
    const shared = storage.run('maker', () => Stream.toAsyncIterable(F, who))
    for (const reader of ['first', 'second']) {
      const { value } = await storage.run(reader, () => shared[Symbol.asyncIterator]().next())
      expect(value).toEqual(['nobody', reader])
    }
  })

  it("passes over the index that an array's map gives", async () => {
    const [iterable] = [of(1)].map(
      (Stream.toAsyncIterable<'F', number>).bind(null, F) as never,
    ) as AsyncIterable<number>[]
    const [web] = [of(2)].map((Stream.toReadableStream<'F', number>).bind(null, F) as never) as ReadableStream<number>[]
    expect((await iterable![Symbol.asyncIterator]().next()).value).toBe(1)
    expect((await web!.getReader().read()).value).toBe(2)
  })

  it('is cancelled by its signal, during a read, between two, or before the first', async () => {
    const reader = (signal: AbortSignal) =>
      Stream.toReadableStream(
        F,
        held('a').chain(() => of(1).concat(never)),
        { signal },
      ).getReader()
    for (const isReading of [true, false]) {
      const controller = new AbortController()
      const reading = reader(controller.signal)
      await reading.read()
      const pending = isReading && reading.read()
      await nextTurn()
      controller.abort('enough')
      await expect(pending || nextTurn().then(() => (log.push('asked'), reading.read()))).rejects.toBe('enough')
      expect(log.splice(0).slice(0, 2)).toEqual(['open a', 'close a Cancelled'])
    }
    await expect(reader(AbortSignal.abort('early')).read()).rejects.toBe('early')
    expect(log).toEqual([])
  })

  it('throws a failure that came between two reads', async () => {
    const dying = Stream.fromResource(F, Resource.linked(F, F.followedBy(F.effect(nextTurn), F.throwError(boom))))
    for (const method of ['next', 'return'] as const) {
      const iterator = Stream.toAsyncIterable(F, dying)[Symbol.asyncIterator]()
      await iterator.next()
      for (let turns = 0; turns < 3; turns++) await nextTurn()
      await expect(iterator[method]!()).rejects.toBe(boom)
    }
  })
})

onEverySubject('around', ({ F, log, note, run, items, of, fail, held, never }) => {
  const say = (what: string) => F.chain(name.get(F), (who) => note(`${what} ${who} ${storage.getStore()}`))
  const asAda = (life: typeof F.unit) =>
    name.provide(
      F,
      'Ada',
      within(F, (go) => storage.run('store', go), life),
    )
  const told = (life: typeof F.unit) => F.guaranteeCase(life, ({ _tag }) => note(`life ${_tag}`))

  it('gives a Stream or a Resource its context, and not its consumer', async () => {
    const resource = Resource.make(F, say('open'), () => say('close'))
    await run(around(F, resource, asAda).use(() => say('use')))
    expect(log.splice(0)).toEqual(['open Ada store', 'use nobody undefined', 'close Ada store'])
    await run(
      around(
        F,
        Stream.fromResource(F, resource)
          .tap(() => say('read'))
          .buffer(1),
        asAda,
      ).forEach(() => say('use')),
    )
    expect(log).toEqual(['open Ada store', 'read Ada store', 'use nobody undefined', 'close Ada store'])
  })

  it('keeps that context for a close that a buffer has put off, and ends at a cancel though it is masked', async () => {
    const resource = Stream.fromResource(
      F,
      Resource.make(F, F.unit, () => say('close')),
    )
    await run(
      around(F, resource, asAda)
        .buffer(3)
        .forEach(() => F.sleep(1)),
    )
    expect(log.splice(0)).toEqual(['close Ada store'])
    const result = await run(around(F, never, (life) => F.uncancellable(() => told(life))).drain(), { cancelAt: 1 })
    expect([result.outcome._tag, result.reported, log]).toEqual(['Cancelled', [], ['life Failed']])
  })

  it('lasts until the close, and ends as the run does', async () => {
    await run(around(F, held('a'), told).forEach(() => F.throwError(bang)))
    expect(log.splice(0)).toEqual(['open a', 'close a Failed', 'life Failed'])
    expect(
      await items(
        around(F, of(1).concat(fail(boom)), told)
          .buffer(2)
          .tap(() => F.sleep(1)),
      ),
    ).toEqual([1, { error: boom }])
    await run(around(F, never, told).drain(), { cancelAt: 1 })
    expect(log).toEqual(['life Failed', 'life Cancelled'])
  })

  it('can hold a permit or set a deadline, and refuses to run the work twice or never', async () => {
    const permits = F.chain(Semaphore.make(F, 1), (lock) =>
      around(F, of(1), lock.withPermit)
        .mapEffect(() => lock.available)
        .toArray(),
    )
    expect((await run(permits)).outcome).toEqual(completed([0]))
    expect(await items(around(F, never, (life) => F.timeout(life, 5)))).toEqual([
      { error: expect.objectContaining({ ms: 5 }) },
    ])
    for (const wrap of [() => F.unit, (life: typeof F.unit) => F.followedBy(life, life)]) {
      expect((await items(around(F, of(1), wrap))).at(-1)).toEqual({
        error: new TypeError('around: its function must run `life` once, and to its end'),
      })
    }
    expect(() => around(F, F.unit as never, told)).toThrow('around: expected a Stream or a Resource')
  })

  it('has a withRaise of its own', async () => {
    const [right, left] = [(right: unknown) => ({ _tag: 'Right', right }), { _tag: 'Left', left: 'no' }]
    const rows = withRaiseAround(F, (raise: Raise<AnyF, string>) =>
      held('a').chain(() => of(1).concat(Stream.lift(F, raise('no')))),
    )
    expect([await items(rows), await items(rows.buffer(2))]).toEqual([
      [right(1), left],
      [right(1), left],
    ])
    expect(await items(withRaiseAround(F, () => fail(boom)))).toEqual([{ error: boom }])
    const lock = withRaiseAround(F, (raise: Raise<AnyF, string>) =>
      Resource.make(F, F.unit, () => note('released')).chain(() => Resource.lift(F, raise('no'))),
    )
    await run(lock.use(note))
    expect(log.slice(-2)).toEqual(['released', left])
    expect((await run(withRaiseAround(F, () => Resource.lift(F, F.throwError(boom))).use(F.of))).outcome).toEqual(
      failed(boom),
    )
    expect(() => withRaiseAround(F, () => F.unit as never)).toThrow('to give a Stream or a Resource')
  })
})
