/* eslint-disable @typescript-eslint/no-explicit-any -- these are the calls of an untyped program */
import { IO } from 'polyfx/io'
import { PromiseK } from 'polyfx/promise'
import { Stream as Typed } from 'polyfx/stream'

const Stream: any = Typed
const F: any = IO
const s = Stream.from(F, [1, 2])
async function* pages() {}

test.each<[any, string]>([
  [Stream.from(F, 5), 'Stream.from: expected an iterable, an async iterable, or a function that gives one, but got 5'],
  [Stream.from(F, Promise.resolve([])), 'Pass a function that makes the Promise'],
  [Stream.from(F, async () => null), 'a function that gives one, but got null'],
  [Stream.range(F, 0), 'Stream.range: expected two whole numbers'],
  [Stream.lift(F, 1), 'Stream.lift: expected an effect of polyfx/IO, but got 1'],
  [Stream.unfold(F, 0, () => F.of({ _tag: 'None' })), 'Stream.unfold: expected [item, next] or undefined'],
  [Stream.paginate(F, 0, () => F.of({ items: [1], nextPage: 2 })), 'Stream.paginate: a page has no `next`. Give'],
  [Stream.paginate(F, 0, () => F.of({ rows: [1], next: null })), '{ items, next }, whose items are iterable'],
  [Stream.fromResource(F, F.unit), 'Stream.fromResource: expected a Resource of polyfx/IO'],
  [Stream.fromQueue(F, []), 'Stream.fromQueue: expected a Queue of polyfx/IO'],
  [Stream.fromSchedule(F, 100), 'Stream.fromSchedule: expected a Schedule, but got 100'],
  [Stream.lines(Stream.from(F, Buffer.from('a'))), 'Put a single chunk in an array'],
  [Stream.lines(s, { maxLength: 0 }), 'Stream.lines: maxLength must be a whole number from 1 up, but is 0'],
  [s.map(), 'Stream.map: expected a function'],
  [s.take(-1), 'Stream.take: the count must be a whole number from 0 up, but is -1'],
  [s.grouped(0), 'Stream.grouped: the size must be a whole number from 1 up'],
  [s.debounce(NaN), 'Stream.debounce: the duration is NaN'],
  [s.groupWithin(2), 'Stream.groupWithin: expected a number of milliseconds'],
  [s.chain((n: number) => [n]), 'Wrap it with Stream.from.\n  In: (n) => [n]'],
  [s.chain(F.of), 'Wrap it with Stream.lift.'],
  [s.concat(Stream.from(PromiseK, [])), 'Stream.concat: expected a Stream of polyfx/IO'],
  [
    s.mapEffect(async () => 1),
    'Stream.mapEffect: the callback must return an effect of polyfx/IO, but returned a Promise',
  ],
  [s.mapEffect(() => s, { concurrency: 2 }), 'Run it with toArray(), fold, forEach or drain().'],
  [s.mapEffect(F.of, 4), 'Stream.mapEffect: expected options like { concurrency, ordered, keyOf }, but got 4'],
  [s.mapEffect(F.of, { concurency: 4 }), 'there is no option concurency'],
  [s.mapEffect(F.of, { concurrency: 0 }), 'concurrency must be a whole number from 1 up, but is 0'],
  [s.mergeMap(() => s), 'Stream.mergeMap: expected options like { concurrency }'],
  [s.mapEffect(F.of, { keyOf: 'id' }), 'Stream.mapEffect: keyOf must be a function'],
  [s.mapEffect(F.of, { concurrency: 2, keyOf: F.of }), 'expected keyOf to give a plain key'],
  [Stream.fromCallback(F, () => undefined), 'Stream.fromCallback: expected options like { capacity, whenFull }'],
  [Stream.fromCallback(F, () => undefined, { capacity: 1, whenFull: 'wait' }), "whenFull must be 'fail',"],
  [
    Stream.fromCallback(F, async () => undefined, { capacity: 1, whenFull: 'fail' }),
    'the one that unsubscribes, but got a Promise',
  ],
  [s.mapAccum(0, (n: number) => n), 'Stream.mapAccum: expected [state, items], but got 0'],
  [s.mapAccum(0, () => [0, 'text']), 'expected an array of items after the state, but got a string'],
  [
    s.drop(2).mapAccum(
      0,
      () => [0, []],
      () => 1,
    ),
    'expected `last` to give an array of items',
  ],
  [s.through(function* () {}), 'Stream.through: expected an async iterable'],
  [Stream.lift(F, s.broadcast()), 'Stream.broadcast: expected at least one function'],
  [Stream.lift(F, s.broadcast([F.of])), 'Stream.broadcast: expected a function, but got an array'],
  [
    Stream.lift(
      F,
      s.broadcast((all: any) => all),
    ),
    'Run it with toArray()',
  ],
  [
    Stream.lift(
      F,
      s.broadcast((all: any) => all.concat(all).drain()),
    ),
    'can run its stream only once',
  ],
  [Stream.from(F, Stream.toAsyncIterable(F, s, AbortSignal.abort())), 'expected options like { signal }'],
  [s.retry(3), 'retry: expected a Schedule'],
  [s.guarantee(() => undefined), 'Stream.guarantee: expected an effect of polyfx/IO, but got a function'],
])('misuse fails the stream before any item: %#', async (stream, message) => {
  const seen = jest.fn()
  await expect(IO.runPromise(stream.map(seen).drain())).rejects.toThrow(message)
  expect(seen).not.toHaveBeenCalled()
})

test('without an instance or a stream to fail in, it is thrown', () => {
  expect(() => Stream.from([1])).toThrow('Stream.from: expected an instance of Concurrent first, such as IO')
  expect(() => Stream.lines(F, s)).toThrow('Stream.lines: expected a Stream of text or bytes')
  expect(() => Stream.toAsyncIterable(s)).toThrow('expected an instance of ConcurrentEffect first')
})

test('the rest of polyfx points to streams', async () => {
  await expect(IO.runPromise(F.parTraverse(pages(), F.of))).rejects.toThrow(
    'parTraverse: expected an array or other iterable, but got an async iterable. Use Stream.from(F, items)',
  )
  await expect(IO.runPromise(F.traverse(s, F.of))).rejects.toThrow('a Stream. Use its mapEffect')
  await expect(IO.runPromise(s)).rejects.toThrow('Run it with toArray()')
})
