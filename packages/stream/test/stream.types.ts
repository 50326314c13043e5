import { expectTypeOf } from 'expect-type'
import type { Either } from 'fp-ts/Either'
import type { Concurrent, Kind } from 'polyfx'
import { IO, type URI } from 'polyfx/io'
import { PromiseK } from 'polyfx/promise'
import { around, type Raise, Resource, withRaiseAround } from 'polyfx/std'
import { type MapEffectOptions, Stream } from 'polyfx/stream'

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

expectTypeOf(
  numbers.broadcast(
    (s) => s.toArray(),
    (s) => s.map(String).fold('', (a, b) => a + b),
  ),
).toEqualTypeOf<IO<[number[], string]>>()
expectTypeOf(
  numbers.mapAccum(
    0,
    (sum, n) => [sum + n, [`${sum}`]],
    (sum) => [`${sum}`],
  ),
).toEqualTypeOf<Stream<URI, string>>()
expectTypeOf(
  numbers.through(async function* (items) {
    for await (const n of items) yield n > 0
  }),
).toEqualTypeOf<Stream<URI, boolean>>()
expectTypeOf(around(IO, numbers, (life) => IO.timeout(life, 5))).toEqualTypeOf<Stream<URI, number>>()
expectTypeOf(withRaiseAround(IO, (raise: Raise<URI, 'no'>) => numbers.tap(() => raise('no')))).toEqualTypeOf<
  Stream<URI, Either<'no', number>>
>()
expectTypeOf(withRaiseAround(IO, (raise: Raise<URI, 'no'>) => Resource.lift(IO, IO.as(raise('no'), 1)))).toEqualTypeOf<
  Resource<URI, Either<'no', number>>
>()

export const counted = <F>(ids: Stream<F, number>): Kind<F, [number[], void]> =>
  ids.broadcast(
    (s) => s.toArray(),
    (s) => s.drain(),
  )

const options: MapEffectOptions = { concurrency: 2 }
numbers.mapEffect(IO.of, options).mapEffect(IO.of, { keyOf: (n) => n.toFixed() })
