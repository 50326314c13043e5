import { EventEmitter, on, once } from 'node:events'
import { createReadStream, mkdtempSync, type ReadStream, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { PassThrough, Readable } from 'node:stream'
import { type Source, Stream } from 'polyfx/stream'
import { cancelled, gate, nextTurn, noTimers } from '../../../test/support/harness'
import { serving } from './serving'
import { bang, boom, type Fx, onEveryRunner, onEverySubject, type S } from './support'

const folder = mkdtempSync(join(tmpdir(), 'polyfx-stream-'))
const file = join(folder, 'lines.txt')
beforeAll(() => writeFileSync(file, 'héllo\n'.repeat(50_000)))
afterAll(() => rmSync(folder, { recursive: true }))

const serve = serving()

onEverySubject('real sources', ({ F, make, lower, log, run, items }) => {
  const reported: unknown[] = []
  const reportError = (error: unknown) => void reported.push(error)
  const G = make({ ...noTimers, reportError })
  const real = <A>(fa: Fx<A>) => G.runPromise(lower(fa))
  afterEach(() => expect(reported.splice(0)).toEqual([]))

  /** Cancels `fa` once `ready` is, and gives its outcome. */
  async function cancelling(fa: Fx<unknown>, ready: Promise<unknown>, runner = G) {
    const controller = new AbortController()
    const outcome = runner.runOutcome(lower(fa), { signal: controller.signal })
    await ready
    await nextTurn()
    controller.abort()
    return outcome
  }

  test('a file is read only as far as is needed, and its descriptor is closed before the end', async () => {
    let opened!: ReadStream
    const lines = Stream.lines(Stream.from(F, () => (opened = createReadStream(file, { highWaterMark: 1001 }))))
    expect(await real(lines.take(2).toArray())).toEqual(['héllo', 'héllo'])
    expect(opened).toMatchObject({ closed: true, fd: null })
    expect(opened.bytesRead).toBeLessThan(5000)
    expect(await real(Stream.lines(Stream.from(F, createReadStream(file))).fold(0, (n, line) => n + line.length))).toBe(
      250_000,
    )
  })

  test('a missing file is a failure', async () => {
    const missing = Stream.from(F, () => createReadStream(join(folder, 'missing')))
    await expect(real(missing.drain())).rejects.toMatchObject({ code: 'ENOENT' })
  })

  test('a cancel destroys a Node stream that has nothing to give', async () => {
    const idle = new PassThrough()
    expect(await cancelling(Stream.from(F, idle).drain(), nextTurn())).toEqual(cancelled)
    expect(idle.closed).toBe(true)
  })

  test('a Node stream that is destroyed early is a failure, not an end', async () => {
    const cut = new Readable({ read: () => void cut.destroy() })
    await expect(real(Stream.from(F, cut).drain())).rejects.toMatchObject({ code: 'ERR_STREAM_PREMATURE_CLOSE' })
  })

  test('an HTTP body gives lines as they come, and is hung up on after a take', async () => {
    const left = gate<unknown>()
    const url = await serve((_, response) => response.on('close', left.open).write('one\ntwo\n'))
    const body = Stream.from(F, async ({ signal }) => (await fetch(url, { signal })).body!)
    expect(await real(Stream.lines(body).take(2).toArray())).toEqual(['one', 'two'])
    await left.opened
  })

  test('a cancel aborts a request that has no reply yet', async () => {
    const [asked, left] = [gate(), gate<unknown>()]
    const url = await serve((_, response) => (response.on('close', left.open), asked.open()))
    const body = Stream.from(F, async ({ signal }) => (await fetch(url, { signal })).body!)
    expect(await cancelling(body.drain(), asked.opened)).toEqual(cancelled)
    await left.opened
  })

  test('a server can still reply after it has stopped reading a request', async () => {
    const url = await serve((request, response) => {
      const lines = Stream.lines(Stream.from<'F', Uint8Array>(F, request)).buffer(4)
      void real(
        lines
          .take(1)
          .tap(() => F.cede)
          .toArray(),
      ).then(([line]) => response.end(`refused ${line}`))
    })
    const body = new ReadableStream({ start: (controller) => controller.enqueue(Buffer.from('bad\n')) })
    const reply = await fetch(url, { method: 'POST', body, duplex: 'half' } as RequestInit)
    expect(await reply.text()).toBe('refused bad')
  })

  test('an async generator is held back, and its slow `finally` is waited for', async () => {
    async function* numbers() {
      try {
        for (let n = 0; ; n++) yield (log.push(n), n)
      } finally {
        await nextTurn()
        log.push('closed')
      }
    }
    await real(
      Stream.from(F, numbers)
        .take(2)
        .forEach(() => F.effect(nextTurn)),
    )
    expect(log).toEqual([0, 1, 'closed'])
  })

  test('a generator that took the signal is waited for, and a failure of its clean-up is reported', async () => {
    const waiting = gate()
    async function* listen({ signal }: { signal: AbortSignal }) {
      try {
        waiting.open()
        yield await once(new EventEmitter(), 'never', { signal })
      } finally {
        await nextTurn().then(() => Promise.reject(bang))
      }
    }
    expect(await cancelling(Stream.from(F, listen).drain(), waiting.opened)).toEqual(cancelled)
    expect(reported.splice(0)).toEqual([bang])
  })

  test('graceMs, if it is given, bounds the close of a generator too', async () => {
    async function* cursor() {
      try {
        yield 1
      } finally {
        await new Promise(() => {})
      }
    }
    const result = await run(Stream.from(F, cursor, { graceMs: 60 }).take(1).toArray())
    expect(result).toMatchObject({
      outcome: { value: [1] },
      elapsed: 60,
      reported: [{ message: expect.stringContaining('60 ms') }],
    })
  })

  test("an operator that is a pipe of Node's is left with no error", async () => {
    const errors: unknown[] = []
    const piped = (items: AsyncIterable<string>) =>
      Readable.from(items)
        .on('error', (error) => errors.push(error))
        .pipe(new PassThrough())
    await real(Stream.from(F, ['a']).concat(Stream.lift(F, F.never)).through(piped).take(1).drain())
    await nextTurn()
    expect(errors).toEqual([])
  })

  test('a generator that cannot be stopped is given a moment, and is closed when it next yields', async () => {
    const stuck = gate()
    async function* deaf() {
      try {
        yield await stuck.opened
      } finally {
        log.push('closed')
      }
    }
    expect(await run(Stream.from(F, deaf).drain(), { cancelAt: 10 })).toMatchObject({
      outcome: cancelled,
      elapsed: 260,
    })
    stuck.open()
    await nextTurn()
    expect(log).toEqual(['closed'])
  })

  test('what such a generator throws when it is closed at last is reported', async () => {
    const stuck = gate()
    async function* deaf() {
      try {
        yield await stuck.opened
      } finally {
        await Promise.reject(bang)
      }
    }
    expect(await cancelling(Stream.from(F, deaf).drain(), nextTurn(), make({ reportError }))).toEqual(cancelled)
    stuck.open()
    await nextTurn()
    expect(reported.splice(0)).toEqual([bang])
  })

  test('a source whose close fails is a failure, even if that looks like an abort', async () => {
    const aborted = new Error('flush failed', { cause: AbortSignal.abort().reason })
    async function* generator() {
      try {
        yield 1
      } finally {
        await Promise.reject(aborted)
      }
    }
    const node = new Readable({ read: () => void node.push('a'), destroy: (_, done) => done(bang) })
    const web = new ReadableStream({ pull: (controller) => controller.enqueue(1), cancel: () => Promise.reject(bang) })
    await expect(real(Stream.from(F, generator).take(1).drain())).rejects.toBe(aborted)
    await expect(real(Stream.from(F, node).take(1).drain())).rejects.toBe(bang)
    await expect(real(Stream.from(F, web).take(1).drain())).rejects.toBe(bang)
  })

  test('at a cancel in the middle of a read, it is reported once', async () => {
    const node = new Readable({ read: () => undefined, destroy: (_, done) => done(bang) })
    const web = new ReadableStream({ cancel: () => Promise.reject(boom) })
    expect(await cancelling(Stream.from(F, node).drain(), nextTurn())).toEqual(cancelled)
    expect(await cancelling(Stream.from(F, web).drain(), nextTurn())).toEqual(cancelled)
    expect(reported.splice(0)).toEqual([bang, boom])
  })

  test('a stream that breaks after the last item that was wanted is reported, and is no failure', async () => {
    const node = new PassThrough({ objectMode: true })
    node.write(1)
    let controller!: ReadableStreamDefaultController<number>
    const web = new ReadableStream<number>({ start: (given) => (controller = given).enqueue(2) })
    const first = Stream.from(F, node).take(1)
    const second = Stream.from(F, web).take(1)
    const both = first.concat(second).tap((n) => F.later(() => (n === 1 ? node.destroy(boom) : controller.error(bang))))
    expect(await real(both.toArray())).toEqual([1, 2])
    expect(reported.splice(0)).toEqual([boom, bang])
  })

  test.each([
    [undefined, 5010],
    [{ graceMs: 30 }, 40],
  ])('a close that hangs is waited for, and then reported (%j)', async (options, elapsed) => {
    const node = () => new Readable({ read: () => undefined, destroy: () => undefined })
    const web = () => new ReadableStream({ cancel: () => new Promise(() => undefined) })
    for (const source of [node, web]) {
      expect(await run(Stream.from<'F', unknown>(F, source, options).drain(), { cancelAt: 10 })).toMatchObject({
        outcome: cancelled,
        elapsed,
        pendingTimers: 0,
        reported: [{ message: expect.stringContaining(`did not close within ${elapsed - 10} ms`) }],
      })
    }
  })

  test('a bad option is a failure, but what `map` adds is no option', async () => {
    const bad = (options: unknown) => real(Stream.from(F, [1], options as never).drain())
    await expect(bad({ graceMs: -1 })).rejects.toThrow('Stream.from: graceMs must be a number of milliseconds')
    await expect(bad({ grace: 1 })).rejects.toThrow('there is no option grace, only graceMs')
    await expect(bad(100)).rejects.toThrow('expected options like { graceMs }, but got 100')
    const from = (Stream.from<'F', number>).bind(null, F) as (source: number[]) => S<number>
    expect(await Promise.all([[1], [2]].map(from).map((stream) => items(stream)))).toEqual([[1], [2]])
  })

  test('an iterator that a run has used up fails the next, unless it was empty or has more to give', async () => {
    const usedUp = [{ error: expect.objectContaining({ message: expect.stringContaining('only once') }) }]
    const twice = async (source: Source<number>, n = Infinity) => {
      const stream = Stream.from(F, () => source).take(n)
      return [await items(stream), await items(stream)]
    }
    function* sync(...values: number[]) {
      yield* values
    }
    async function* async(...values: number[]) {
      yield* values
    }
    for (const generator of [sync, async]) {
      expect(await twice(generator(1, 2))).toEqual([[1, 2], usedUp])
      expect(await twice(generator(1, 2), 1)).toEqual([[1], usedUp])
      expect(await twice(generator())).toEqual([[], []])
    }
    expect(await twice([1, 2].values(), 1)).toEqual([[1], [2]])
    expect(await twice(new Set([1]))).toEqual([[1], [1]])
  })

  test('a web stream that has ended or broken is unlocked', async () => {
    const ended = new ReadableStream({ pull: (controller) => controller.close() })
    const broken = new ReadableStream({ pull: (controller) => controller.error(boom) })
    await expect(real(Stream.from(F, ended).concat(Stream.from(F, broken)).drain())).rejects.toBe(boom)
    expect([ended.locked, broken.locked]).toEqual([false, false])
  })

  test('events.on loses its listener at a cancel, with no delay', async () => {
    const emitter = new EventEmitter()
    const events = Stream.from(F, () => on(emitter, 'data'))
    expect(await run(events.drain(), { cancelAt: 10 })).toMatchObject({ outcome: cancelled, elapsed: 10 })
    expect(emitter.listenerCount('data')).toBe(0)
  })

  test('a source that is made only after a cancel is closed all the same', async () => {
    const [asked, made, source] = [gate(), gate(), new PassThrough()]
    const late = Stream.from(F, ({ signal }) => {
      signal.addEventListener('abort', () => made.open())
      asked.open()
      return made.opened.then(() => source)
    })
    expect(await cancelling(late.drain(), asked.opened)).toEqual(cancelled)
    expect(source.closed).toBe(true)
  })

  test('a web stream is pulled on demand, and cancelled even while a read is pending', async () => {
    const web = new ReadableStream<number>(
      {
        pull: (controller) => void (log.push('pull') < 3 && controller.enqueue(log.length)),
        cancel: () => nextTurn().then(() => void log.push('cancelled')),
      },
      { highWaterMark: 0 },
    )
    expect(
      await real(
        Stream.from(F, web)
          .buffer(1)
          .tap(() => F.effect(nextTurn))
          .take(2)
          .toArray(),
      ),
    ).toEqual([1, 2])
    expect([log, web.locked]).toEqual([['pull', 'pull', 'pull', 'cancelled'], false])
  })

  test('a failure comes after the items, and a function that throws or rejects is one', async () => {
    async function* failing() {
      yield 1
      throw boom
    }
    expect(await items(Stream.from(F, failing))).toEqual([1, { error: boom }])
    expect(await items(Stream.from(F, () => Promise.reject(boom)))).toEqual([{ error: boom }])
    expect(await items(Stream.from(F, async () => [1, 2]))).toEqual([1, 2])
  })
})

onEveryRunner('handing a stream over', ({ make, log, note, of, fail, held, never, counted }) => {
  const F = make()

  test('`for await` pulls one item at a time, and a break waits for the close', async () => {
    const iterable = Stream.toAsyncIterable(
      F,
      held('a', 1).chain(() => counted),
    )
    for await (const n of iterable) if ((await nextTurn(), n === 1)) break
    expect(log).toEqual(['open a', 0, 1, 'close a Completed'])
    for await (const n of iterable) if (n === 0) break
    expect(log.slice(4)).toEqual(['open a', 0, 'close a Completed'])
  })

  test('what is thrown into a generator that delegates to it is a failure downstream', async () => {
    async function* delegating() {
      yield* Stream.toAsyncIterable(F, held('a', 1))
    }
    const generator = delegating()
    await generator.next()
    await expect(generator.throw(boom)).rejects.toBe(boom)
    expect(log).toEqual(['open a', 'close a Failed'])
  })

  test('calls of next are answered in order, and a failure only once', async () => {
    const iterator = Stream.toAsyncIterable(F, of(1, 2).concat(fail(boom)))[Symbol.asyncIterator]()
    expect(await Promise.allSettled([1, 2, 3, 4].map(() => iterator.next()))).toMatchObject([
      { value: { value: 1 } },
      { value: { value: 2 } },
      { reason: boom },
      { value: { done: true } },
    ])
  })

  test('return cancels a pending next, runs nothing before the first, and rejects if a release fails', async () => {
    const iterable = Stream.toAsyncIterable(F, never.guarantee(note('closed')))
    await iterable[Symbol.asyncIterator]().return!()
    expect(log).toEqual([])
    const iterator = iterable[Symbol.asyncIterator]()
    const pending = iterator.next()
    await nextTurn()
    await iterator.return!()
    expect([await pending, log]).toEqual([{ done: true, value: undefined }, ['closed']])
    const broken = Stream.toAsyncIterable(F, of(1, 2).guarantee(F.throwError(bang)))[Symbol.asyncIterator]()
    await broken.next()
    await expect(broken.return!()).rejects.toBe(bang)
  })

  test('a web stream reads nothing until it is read, and its cancel waits for the close', async () => {
    const reader = Stream.toReadableStream(F, held('a', 1).concat(never)).getReader()
    await nextTurn()
    expect(log).toEqual([])
    expect(await reader.read()).toEqual({ done: false, value: 'a' })
    await reader.cancel()
    expect(log).toEqual(['open a', 'close a Completed'])
    const bytes = of('a', 'b').map((text) => Buffer.from(text))
    expect(await new Response(Stream.toReadableStream(F, bytes)).text()).toBe('ab')
    await expect(Stream.toReadableStream(F, fail(boom)).getReader().read()).rejects.toBe(boom)
  })
})
