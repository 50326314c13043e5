import type { Concurrent } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import {
  acquirePermits,
  Cache,
  CircuitBreaker,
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
  updateEffect,
} from '@polyfx/std'

/** One operation for each item, with as many waiters or keys as there are items. */
export type KitWorkload = <F>(F: Concurrent<F>, items: number[]) => Kind<F, unknown>

/** Lines up a fiber for each item, and cancels them from the back. */
const cancelling = <F>(F: Concurrent<F>, items: number[], wait: Kind<F, unknown>): Kind<F, unknown> =>
  F.chain(
    F.tap(
      F.traverse(items, () => F.fork(wait)),
      () => F.cede,
    ),
    (fibers) => F.traverse(fibers.reverse(), (fiber) => fiber.cancel),
  )

const slowly = <F>(F: Concurrent<F>): Kind<F, void> => F.sleep(1)

/** They run on a clock that jumps to each timer, so a sleep only lets the others line up. */
export const kitWorkloads: Record<string, KitWorkload> = {
  'Pool: waiters served': (F, items) =>
    Pool.make(F, Resource.of(F, 0), { max: 8 }).use((pool) => F.parTraverse(items, () => pool.use(() => slowly(F)))),
  'Pool: waiters cancelled': (F, items) =>
    Pool.make(F, Resource.of(F, 0), { max: 1 }).use((pool) => pool.use(() => cancelling(F, items, pool.use(F.of)))),
  'Cache: keys hit': (F, items) =>
    F.chain(Cache.make(F, { lookup: F.of<number>, capacity: items.length }), ({ get, set }) =>
      F.followedBy(
        F.traverse(items, (key) => set(key, key)),
        F.traverse(items, get),
      ),
    ),
  'Cache: keys evicted': (F, items) =>
    F.chain(Cache.make(F, { lookup: F.of<number>, capacity: items.length / 2 }), ({ get }) => F.traverse(items, get)),
  'Cache: callers of one key': (F, items) =>
    F.chain(Cache.make(F, { lookup: () => slowly(F), capacity: 1 }), ({ get }) => F.parTraverse(items, () => get(0))),
  'RateLimiter: waiters served': (F, items) =>
    F.chain(RateLimiter.make(F, { limit: items.length, per: 1000 }), ({ run }) =>
      F.parTraverse(items, () => run(F.unit)),
    ),
  'RateLimiter: waiters cancelled': (F, items) =>
    F.chain(RateLimiter.make(F, { limit: 1, per: 1000 }), ({ run }) => cancelling(F, items, run(F.unit))),
  'CircuitBreaker: calls at once': (F, items) =>
    F.chain(CircuitBreaker.make(F, { maxFailures: 5, resetAfter: 1 }), ({ run }) => cancelling(F, items, run(F.never))),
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
        F.parTupled(
          F.parTraverse(items, publish),
          F.followedBy(
            slowly(F),
            F.traverse(items, () => take),
          ),
        ),
      ),
    ),
  'Queue: takers of batches': (F, items) =>
    F.chain(Queue.unbounded(F), (queue) =>
      F.parTupled(
        F.parTraverse(items, () => takeUpTo(F, queue, 4)),
        F.followedBy(slowly(F), offerAll(F, queue, [...items, ...items, ...items, ...items])),
      ),
    ),
  'Semaphore: waiters for two permits': (F, items) =>
    F.chain(Semaphore.make(F, 16), (permits) =>
      F.parTraverse(items, () => F.tupled(acquirePermits(F, permits, 2), slowly(F), releasePermits(F, permits, 2))),
    ),
  'Ref: effectful updates': (F, items) =>
    F.chain(Ref.make(F, 0), (ref) => F.parTraverse(items, () => updateEffect(F, ref, (n) => F.as(slowly(F), n + 1)))),
  'Scope: fibers drained': (F, items) =>
    Scope.make(F, { drainMs: Infinity }).use(({ fork }) => F.traverse(items, () => fork(slowly(F)))),
}
