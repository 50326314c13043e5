import * as Fl from 'fluture'
import { fetchCount, itemUrls, RETRIES } from '../http'
import { nest, ones, sum, TIMEOUT_MS, WIDTH } from '../shared'
import type { Programs } from '../workloads'

type Count = Fl.FutureInstance<Error, number>

const run: (future: Count) => Promise<number> = Fl.promise
const of: (value: number) => Count = Fl.resolve
const failure = new Error('failed')

function count(n: number, next: (i: number) => Count): Count {
  const loop = (i: number): Count => (i === n ? of(i) : andLoop(next(i)))
  const andLoop = Fl.chain(loop)
  return loop(0)
}

const resolved = Fl.encaseP<Error, number, number>((value) => Promise.resolve(value))

const timeout = (future: Count): Count => Fl.race<Error, number>(Fl.rejectAfter(TIMEOUT_MS)(failure))(future)

const total = (limit: number, futures: Count[]): Count => Fl.map(sum)(Fl.parallel(limit)(futures))

function request(url: string, retries: number): Count {
  const once = Fl.Future<Error, number>((reject, resolve) => {
    const controller = new AbortController()
    fetchCount(url, controller.signal).then(resolve, reject)
    return () => controller.abort()
  })
  return retries === 0 ? timeout(once) : Fl.chainRej(() => request(url, retries - 1))(timeout(once))
}

/** The workloads in Fluture, which has no fibers and no queue. */
export const programs: Programs = {
  binds: (n) => run(count(n, (i) => of(i + 1))),
  leftBinds: (n) => run(nest(n, of(0), (future) => Fl.chain((i: number) => of(i + 1))(future))),
  maps: (n) => run(nest(n, of(0), (future) => Fl.map((i: number) => i + 1)(future))),
  generator: (n) =>
    run(
      Fl.go(function* (): Generator<Count, number, number> {
        let i = 0
        while (i < n) i = yield of(i + 1)
        return i
      }),
    ),
  recover: (n) => run(count(n, (i) => Fl.chainRej(() => of(i + 1))(Fl.reject('failed')))),
  promises: (n) => run(count(n, (i) => resolved(i + 1))),
  bracket: (n) => run(count(n, (i) => Fl.hook(of(i))(() => Fl.resolve(undefined))((r) => of(r + 1)))),
  race: (n) => run(count(n, (i) => Fl.race(of(i + 1))(Fl.never))),
  timeout: (n) => run(count(n, (i) => timeout(resolved(i + 1)))),
  fanOut: (n) =>
    run(
      total(
        Infinity,
        ones(n).map((one) => resolved(one)),
      ),
    ),
  pool: (n) =>
    run(
      total(
        WIDTH,
        ones(n).map((one) => resolved(one)),
      ),
    ),
  http: (n) =>
    run(
      total(
        WIDTH,
        itemUrls(n).map((url) => request(url, RETRIES)),
      ),
    ),
}
