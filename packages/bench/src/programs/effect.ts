import { Effect, Fiber, Queue } from 'effect'
import { count, resolved, shapes } from '../application/effect'
import { fetchCount, itemUrls, RETRIES } from '../http'
import { nest, ones, sum, TIMEOUT_MS, WIDTH } from '../shared'
import type { Programs } from '../workloads'

type Count = Effect.Effect<number, unknown>

const run = Effect.runPromise

const request = (url: string): Count =>
  Effect.retry(
    Effect.timeout(
      Effect.tryPromise((signal) => fetchCount(url, signal)),
      TIMEOUT_MS,
    ),
    { times: RETRIES },
  )

/** The workloads in Effect 4. */
export const programs: Programs = {
  ...shapes,
  binds: (n) => run(count(n, (i) => Effect.succeed(i + 1))),
  leftBinds: (n) => run(nest(n, Effect.succeed(0), (fa) => Effect.flatMap(fa, (i) => Effect.succeed(i + 1)))),
  maps: (n) => run(nest(n, Effect.succeed(0), (fa) => Effect.map(fa, (i) => i + 1))),
  generator: (n) =>
    run(
      Effect.gen(function* () {
        let i = 0
        while (i < n) i = yield* Effect.succeed(i + 1)
        return i
      }),
    ),
  recover: (n) => run(count(n, (i) => Effect.catch(Effect.fail('failed'), () => Effect.succeed(i + 1)))),
  promises: (n) => run(count(n, (i) => resolved(i + 1))),
  bracket: (n) =>
    run(
      count(n, (i) =>
        Effect.acquireUseRelease(
          Effect.succeed(i),
          (r) => Effect.succeed(r + 1),
          () => Effect.void,
        ),
      ),
    ),
  forkJoin: (n) => run(count(n, (i) => Effect.flatMap(Effect.forkChild(Effect.succeed(i + 1)), Fiber.join))),
  race: (n) => run(count(n, (i) => Effect.raceFirst(Effect.never, Effect.succeed(i + 1)))),
  timeout: (n) => run(count(n, (i) => Effect.timeout(resolved(i + 1), TIMEOUT_MS))),
  fanOut: (n) => run(Effect.map(Effect.forEach(ones(n), resolved, { concurrency: 'unbounded' }), sum)),
  pool: (n) => run(Effect.map(Effect.forEach(ones(n), resolved, { concurrency: WIDTH }), sum)),
  queue: (n) =>
    run(
      Effect.flatMap(Queue.bounded<number>(WIDTH), (queue) => {
        const producer = count(n, (i) => Effect.as(Queue.offer(queue, 1), i + 1))
        const consumer = count(n, (i) => Effect.map(Queue.take(queue), (one) => i + one))
        return Effect.andThen(Effect.forkChild(producer), consumer)
      }),
    ),
  http: (n) => run(Effect.map(Effect.forEach(itemUrls(n), request, { concurrency: WIDTH }), sum)),
}
