import type { Concurrent, Fiber } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import {
  acquirePermits,
  Cache,
  CircuitBreaker,
  Deferred,
  modifyEffect,
  offerAll,
  Pool,
  Queue,
  RateLimiter,
  Ref,
  releasePermits,
  Resource,
  Scope,
  Semaphore,
  takeUpTo,
  Topic,
} from '@polyfx/std'

/** One operation for each item, with as many waiters or keys as there are items. */
export type KitWorkload = <F>(F: Concurrent<F>, items: number[]) => Kind<F, unknown>

type Line<F> = Kind<F, Fiber<F, unknown>[]>

/** Forks `wait` for each item, and ends when all have begun to wait. */
const lineUp = <F>(F: Concurrent<F>, items: number[], wait: Kind<F, unknown>): Line<F> =>
  F.tap(
    F.traverse(items, () => F.fork(wait)),
    () => F.cede,
  )

/** Runs `line`, and then `open`, which lets its fibers through, and joins them. */
const served = <F>(F: Concurrent<F>, line: Line<F>, open: Kind<F, unknown> = F.unit): Kind<F, unknown> =>
  F.chain(line, (fibers) =>
    F.followedBy(
      open,
      F.traverse(fibers, (fiber) => fiber.join),
    ),
  )

/** Runs `line`, and cancels its fibers from the back. */
const cancelled = <F>(F: Concurrent<F>, line: Line<F>): Kind<F, unknown> =>
  F.chain(line, (fibers) => F.traverse(fibers.reverse(), (fiber) => fiber.cancel))

/** They run on a clock that jumps to each timer. */
export const kitWorkloads: Record<string, KitWorkload> = {
  'Pool: waiters served': (F, items) =>
    Pool.make(F, Resource.of(F, 0), { max: 1 }).use(({ use }) =>
      served(
        F,
        use(() => lineUp(F, items, use(F.of))),
      ),
    ),
  'Pool: waiters cancelled': (F, items) =>
    Pool.make(F, Resource.of(F, 0), { max: 1 }).use(({ use }) => use(() => cancelled(F, lineUp(F, items, use(F.of))))),
  'Cache: keys set and hit': (F, items) =>
    F.chain(Cache.make(F, { lookup: F.of<number>, capacity: items.length }), ({ get, set }) =>
      F.followedBy(
        F.traverse(items, (key) => set(key, key)),
        F.traverse(items, get),
      ),
    ),
  'Cache: keys evicted': (F, items) =>
    F.chain(Cache.make(F, { lookup: F.of<number>, capacity: items.length / 2 }), ({ get }) => F.traverse(items, get)),
  'Cache: callers of one key': (F, items) =>
    F.chain(Deferred.make(F), (gate) =>
      F.chain(Cache.make(F, { lookup: () => gate.get, capacity: 1 }), ({ get }) =>
        served(F, lineUp(F, items, get(0)), gate.complete(0)),
      ),
    ),
  'RateLimiter: waiters served': (F, items) =>
    F.chain(RateLimiter.make(F, { limit: items.length, per: 1000 }), ({ run }) =>
      served(F, lineUp(F, items, run(F.unit))),
    ),
  'RateLimiter: waiters cancelled': (F, items) =>
    F.chain(RateLimiter.make(F, { limit: 1, per: 1000 }), ({ run }) => cancelled(F, lineUp(F, items, run(F.unit)))),
  'CircuitBreaker: calls at once': (F, items) =>
    F.chain(CircuitBreaker.make(F, { maxFailures: 5, resetAfter: 1 }), ({ run }) =>
      cancelled(F, lineUp(F, items, run(F.never))),
    ),
  'Topic: subscribers': (F, items) =>
    F.chain(Topic.make(F, { capacity: 1, whenFull: 'wait' }), ({ subscribe, publish }) =>
      Resource.monad(F)
        .traverse(items, () => subscribe)
        .use((queues) =>
          F.parTupled(
            F.traverse([1, 2], publish),
            F.traverse(queues, ({ take }) => take),
          ),
        ),
    ),
  'Topic: publishers': (F, items) =>
    F.chain(Topic.make(F, { capacity: 1, whenFull: 'wait' }), ({ subscribe, publish }) =>
      subscribe.use(({ take }) =>
        served(
          F,
          lineUp(F, items, publish(0)),
          F.traverse(items, () => take),
        ),
      ),
    ),
  'Queue: takers of batches': (F, items) =>
    F.chain(Queue.unbounded(F), (queue) =>
      served(F, lineUp(F, items, takeUpTo(F, queue, 2)), offerAll(F, queue, [...items, ...items])),
    ),
  'Semaphore: waiters for two permits': (F, items) =>
    F.chain(Semaphore.make(F, 2), (permits) => {
      const pass = F.followedBy(acquirePermits(F, permits, 2), releasePermits(F, permits, 2))
      return served(F, permits.withPermit(lineUp(F, items, pass)))
    }),
  'Ref: effectful updates': (F, items) =>
    F.chain(Ref.make(F, 0), (ref) => {
      const holding = <A>(fa: Kind<typeof F.URI, A>): Kind<typeof F.URI, A> =>
        modifyEffect(F, ref, (n) => F.map(fa, (a) => [n + 1, a] as const))
      return served(F, holding(lineUp(F, items, holding(F.unit))))
    }),
  'Scope: fibers drained': (F, items) =>
    F.chain(Deferred.make(F), (gate) =>
      Scope.make(F, { drainMs: Infinity }).use(({ fork }) =>
        F.tupled(
          F.traverse(items, () => fork(gate.get)),
          F.cede,
          gate.complete(0),
        ),
      ),
    ),
}
