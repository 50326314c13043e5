import { concatMap, defer, filter, from, lastValueFrom, map, mergeMap, type Observable, of, range, reduce } from 'rxjs'
import { add, count, four, increment, isEven, numbers, type Programs, two } from './workloads'

const counted = (source: Observable<unknown>): Promise<number> => lastValueFrom(source.pipe(reduce(count, 0)))

/** The workloads on RxJS, which has no back-pressure. Its `mergeMap` does not keep the order. */
export const programs: Programs = {
  mapFilter: (n) => lastValueFrom(range(n).pipe(map(increment), filter(isEven), map(two), reduce(add, 0))),
  inner: (n) => counted(range(n / 4).pipe(concatMap(four))),
  mapEffect: (n) => counted(range(n).pipe(concatMap((i) => defer(() => of(i + 1))))),
  // In batches, as it queues every waiting item in an array, whose `shift` is slow when that is long.
  mapEffect16: (n) =>
    counted(range(n / 1000).pipe(concatMap(() => range(1000).pipe(mergeMap((i) => Promise.resolve(i), 16))))),
  asyncIterable: (n) => counted(from(numbers(n)).pipe(map(increment))),
}
