import type { Concurrent } from '@polyfx/concurrent'
import type { ConcurrentEffect } from '@polyfx/effect'
import type { Kind } from '@polyfx/functor'
import { fetchJson } from '@polyfx/io-ts'
import { Queue, retry, Schedule } from '@polyfx/std'
import { counting, shapesFor } from '../application/polyfx'
import { Item, itemUrls, RETRIES } from '../http'
import { nest, ones, sum, TIMEOUT_MS, WIDTH } from '../shared'
import type { Loop, Programs } from '../workloads'

function polymorphic<F>(F: Concurrent<F>): Record<Loop, (n: number) => Kind<F, number>> {
  const { count, resolved } = counting(F)
  const request = (url: string): Kind<F, number> =>
    F.map(retry(F, F.timeout(fetchJson(F, Item, url), TIMEOUT_MS), Schedule.recurs(RETRIES)), (item) => item.count)
  return {
    binds: (n) => count(n, (i) => F.of(i + 1)),
    leftBinds: (n) => nest(n, F.of(0), (fa) => F.chain(fa, (i) => F.of(i + 1))),
    maps: (n) => nest(n, F.of(0), (fa) => F.map(fa, (i) => i + 1)),
    generator: (n) =>
      F.fx(function* ($) {
        let i = 0
        while (i < n) i = yield* $(F.of(i + 1))
        return i
      }),
    recover: (n) => count(n, (i) => F.handleErrorWith(F.throwError('failed'), () => F.of(i + 1))),
    promises: (n) => count(n, (i) => resolved(i + 1)),
    bracket: (n) =>
      count(n, (i) =>
        F.bracket(
          F.of(i),
          (r) => F.of(r + 1),
          () => F.unit,
        ),
      ),
    forkJoin: (n) => count(n, (i) => F.chain(F.fork(F.of(i + 1)), (fiber) => fiber.join)),
    race: (n) => count(n, (i) => F.race(F.never, F.of(i + 1))),
    timeout: (n) => count(n, (i) => F.timeout(resolved(i + 1), TIMEOUT_MS)),
    fanOut: (n) => F.map(F.parTraverse(ones(n), resolved), sum),
    pool: (n) => F.map(F.parTraverse(ones(n), resolved, { concurrency: WIDTH }), sum),
    queue: (n) =>
      F.chain(Queue.bounded<F, number>(F, WIDTH), (queue) => {
        const producer = count(n, (i) => F.as(queue.offer(1), i + 1))
        const consumer = count(n, (i) => F.map(queue.take, (one) => i + one))
        return F.followedBy(F.fork(producer), consumer)
      }),
    http: (n) => F.map(F.parTraverse(itemUrls(n), request, { concurrency: WIDTH }), sum),
  }
}

/** The same programs, written once against `Concurrent`, for any interpreter. */
export function programsFor<F>(F: ConcurrentEffect<F>): Programs {
  const builders = Object.entries(polymorphic(F))
  const loops = Object.fromEntries(builders.map(([name, build]) => [name, (n: number) => F.runPromise(build(n))]))
  return { ...loops, ...shapesFor(F) }
}
