import { Effect, Stream } from 'effect'
import { add, count, four, increment, isEven, numbers, type Programs, two } from './workloads'

// Effect's range includes its end.
const range = (n: number): Stream.Stream<number> => Stream.range(0, n - 1)
const zero = (): number => 0
const counted = <E>(stream: Stream.Stream<unknown, E>): Promise<number> =>
  Effect.runPromise(Stream.runFold(stream, zero, count))

/** The workloads on Effect's `Stream`. */
export const programs: Programs = {
  mapFilter: (n) =>
    range(n).pipe(
      Stream.map(increment),
      Stream.filter(isEven),
      Stream.map(two),
      Stream.runFold(zero, add),
      Effect.runPromise,
    ),
  inner: (n) => counted(Stream.flatMap(range(n / 4), (i) => Stream.fromArray(four(i)))),
  mapEffect: (n) => counted(Stream.mapEffect(range(n), (i) => Effect.sync(() => i + 1))),
  mapEffect16: (n) =>
    counted(Stream.mapEffect(range(n), (i) => Effect.promise(() => Promise.resolve(i)), { concurrency: 16 })),
  asyncIterable: (n) =>
    counted(
      Stream.map(
        Stream.fromAsyncIterable(numbers(n), (error) => error),
        increment,
      ),
    ),
}
