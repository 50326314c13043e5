import { expectTypeOf } from 'expect-type'
import type { Concurrent, Kind } from 'polyfx'
import { IO, type URI } from 'polyfx/io'
import { PromiseK } from 'polyfx/promise'
import { Stream } from 'polyfx/stream'

const numbers = Stream.range(IO, 0, 3)

expectTypeOf(numbers.concat(Stream.from(IO, ['a'])).toArray()).toEqualTypeOf<IO<Array<string | number>>>()
expectTypeOf(Stream.from(IO, [1, null]).filter((n) => n !== null)).toEqualTypeOf<Stream<URI, number>>()
expectTypeOf(Stream.from(IO, async () => new ReadableStream<string>())).toEqualTypeOf<Stream<URI, string>>()
expectTypeOf(
  Stream.unfold(IO, 0, (n) => IO.of(n < 3 ? ([`${n}`, n + 1] as const) : undefined)).map(String),
).toEqualTypeOf<Stream<URI, string>>()
expectTypeOf(Stream.unfold(IO, 0, (n) => IO.of(['a', n + 1]))).toEqualTypeOf<Stream<URI, string>>()
expectTypeOf(
  Stream.paginate(IO, undefined, (cursor?: string) => IO.of({ items: [1], next: cursor ? null : 'more' })),
).toEqualTypeOf<Stream<URI, number>>()

export const generic = <F>(F: Concurrent<F>, ids: Stream<F, number>): Kind<F, string[][]> =>
  ids
    .mapEffect((id) => F.of(String(id)), { concurrency: 4 })
    .groupWithin(10, 100)
    .toArray()

export const wider: Stream<URI, unknown> = numbers

// @ts-expect-error a stream of numbers is no stream of strings
export const narrower: Stream<URI, string> = numbers

// @ts-expect-error the effect is another interpreter's
numbers.mapEffect(PromiseK.of)

// @ts-expect-error a stream is not an effect
void IO.runPromise(numbers)

// @ts-expect-error an effect is not a stream
numbers.chain(IO.of)
