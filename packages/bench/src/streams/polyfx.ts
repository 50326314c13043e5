import type { ConcurrentEffect } from '@polyfx/effect'
import { Stream } from '@polyfx/stream'
import { add, count, four, increment, isEven, numbers, type Programs, two } from './workloads'

/** The workloads, written once for any interpreter. */
export function programsFor<F>(F: ConcurrentEffect<F>): Programs {
  const range = (n: number): Stream<F, number> => Stream.range(F, 0, n)
  const counted = (stream: Stream<F, unknown>): Promise<number> => F.runPromise(stream.fold(0, count))
  return {
    mapFilter: (n) => F.runPromise(range(n).map(increment).filter(isEven).map(two).fold(0, add)),
    inner: (n) => counted(range(n / 4).chain((i) => Stream.from(F, four(i)))),
    mapEffect: (n) => counted(range(n).mapEffect((i) => F.later(() => i + 1))),
    mapEffect16: (n) => counted(range(n).mapEffect((i) => F.effect(() => Promise.resolve(i)), { concurrency: 16 })),
    asyncIterable: (n) => counted(Stream.from(F, numbers(n)).map(increment)),
  }
}
