import * as Rx from 'rxjs'
import { fetchCount, itemUrls, RETRIES } from '../http'
import { ones, sum, TIMEOUT_MS, WIDTH } from '../shared'
import type { Programs } from '../workloads'

type Count = Rx.Observable<number>

// Recursion overflows the stack in RxJS. `mergeScan` is its quickest loop of synchronous steps, and `expand` of
// steps that wait.
const countSync = (n: number, next: (i: number) => Count): Promise<number> =>
  Rx.lastValueFrom(Rx.range(0, n).pipe(Rx.mergeScan(next, 0, 1)))

const countAsync = (n: number, next: (i: number) => Count): Promise<number> =>
  Rx.lastValueFrom(Rx.of(0).pipe(Rx.expand((i) => (i === n ? Rx.EMPTY : next(i)))))

const resolved = (value: number): Count => Rx.defer(() => Promise.resolve(value))

const pooled = <A>(items: A[], f: (a: A) => Count): Promise<number> =>
  Rx.lastValueFrom(Rx.from(items).pipe(Rx.mergeMap(f, WIDTH), Rx.toArray(), Rx.map(sum)))

const request = (url: string): Count =>
  Rx.defer(() => {
    const controller = new AbortController()
    return Rx.from(fetchCount(url, controller.signal)).pipe(Rx.tap({ unsubscribe: () => controller.abort() }))
  }).pipe(Rx.timeout(TIMEOUT_MS), Rx.retry(RETRIES))

/** The workloads in plain RxJS. 100,000 nested operators overflow its stack, and it has no fibers or bounded queue. */
export const programs: Programs = {
  binds: (n) => countSync(n, (i) => Rx.of(i + 1)),
  recover: (n) => countSync(n, (i) => Rx.throwError(() => 'failed').pipe(Rx.catchError(() => Rx.of(i + 1)))),
  promises: (n) => countAsync(n, (i) => resolved(i + 1)),
  bracket: (n) => countSync(n, (i) => Rx.of(i).pipe(Rx.concatMap((r) => Rx.of(r + 1).pipe(Rx.finalize(Rx.noop))))),
  race: (n) => countSync(n, (i) => Rx.race(Rx.NEVER, Rx.of(i + 1))),
  timeout: (n) => countAsync(n, (i) => resolved(i + 1).pipe(Rx.timeout(TIMEOUT_MS))),
  fanOut: (n) => Rx.lastValueFrom(Rx.forkJoin(ones(n).map(resolved)).pipe(Rx.map(sum))),
  pool: (n) => pooled(ones(n), resolved),
  http: (n) => pooled(itemUrls(n), request),
}
