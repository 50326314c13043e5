import type { Concurrent } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import {
  acquirePermits,
  Cache,
  CircuitBreaker,
  firstSuccess,
  memoizeSuccess,
  modifyThen,
  Pool,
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
import { below, type Grammar, Planned } from './soak-programs'

const POOL_SIZE = 16
const CACHE_SIZE = 64
const PERMITS = 24

/** The service kit's part in the soak test. */
export interface KitSoak<F> extends Grammar<F> {
  /** What must hold when the workers have stopped, while the structures are still open. */
  readonly checks: Kind<F, Record<string, boolean>>
}

/** One of each structure, and ways for a random program to use them. `resource` is what the pool holds. */
export const kitSoak = <F>(F: Concurrent<F>, resource: Resource<F, unknown>): Resource<F, KitSoak<F>> =>
  Resource.monad(F).fx(function* ($) {
    const made = <A>(fa: Kind<F, A>): Resource<F, A> => Resource.lift(F, fa)
    const flaky = F.defer(() => (below(8) === 0 ? F.throwError(new Planned()) : F.sleep(below(2))))
    const lookups = new Set<number>()
    const faults = new Set<string>()
    let updates = 0

    /** Runs `fa` with `key` marked, and notes a fault if it was marked already. */
    const alone = <K, A>(fault: string, marks: Set<K>, key: K, fa: Kind<F, A>): Kind<F, A> =>
      F.bracket(
        F.later(() => (marks.has(key) ? faults.add(fault) : marks.add(key))),
        () => fa,
        () => F.later(() => marks.delete(key)),
      )

    const member = resource.chain(() => made(flaky)).map(() => ({}))
    const lent = new Set<object>()
    const pool = yield* $(Pool.make(F, member, { max: POOL_SIZE, idleMs: 2, check: () => flaky }))
    const lookup = (key: number): Kind<F, void> => alone('lookup', lookups, key, flaky)
    const cache = yield* $(made(Cache.make(F, { lookup, capacity: CACHE_SIZE, ttl: 20 })))
    const limiter = yield* $(made(RateLimiter.make(F, { limit: 20, per: 10, burst: 4 })))
    const breaker = yield* $(made(CircuitBreaker.make(F, { maxFailures: 3, resetAfter: 2 })))
    const topic = yield* $(made(Topic.make<F, number>(F, { capacity: 2, whenFull: 'wait' })))
    const permits = yield* $(made(Semaphore.make(F, PERMITS)))
    const ref = yield* $(made(Ref.make(F, 0)))
    // Mostly a few keys that collide, and now and then one that is never seen again.
    const key = (): number => (below(4) === 0 ? Math.random() : below(8))
    const works = (fa: Kind<F, unknown>): Kind<F, boolean> =>
      F.redeem(
        F.timeout(fa, 5000),
        () => false,
        () => true,
      )

    return {
      leaves: [
        () => cache.get(key()),
        () => (below(2) === 0 ? cache.refresh(key()) : cache.invalidate(key())),
        () => topic.publish(1),
        () =>
          F.map(
            updateEffect(F, ref, (n) => F.as(F.cede, n + 1)),
            () => updates++,
          ),
        () => modifyThen(F, ref, (n) => [n + 1, F.map(F.cede, () => updates++)]),
      ],
      branches: [
        (next) =>
          pool.use((it) =>
            alone('member', lent, it, F.followedBy(below(8) === 0 ? pool.invalidate(it) : F.unit, next())),
          ),
        (next) => limiter.run(next()),
        (next) => breaker.run(next()),
        (next) => topic.subscribe.use((queue) => F.race(takeUpTo(F, queue, 2), next())),
        (next) => Resource.cancellable(F, acquirePermits(F, permits, 3), () => releasePermits(F, permits, 3)).use(next),
        (next) => Scope.make(F, { drainMs: 2 }).use((scope) => scope.fork(next())),
        (next) => firstSuccess(F, next(), next()),
        (next) =>
          F.chain(memoizeSuccess(F, next()), (once) => F.parTupled(F.attempt(once), F.followedBy(F.cede, once))),
      ],
      checks: F.fx(function* ($) {
        const { busy, waiting } = yield* $(F.followedBy(F.sleep(50), pool.stats))
        return {
          'every member is back in the pool': busy + waiting === 0,
          'no member was shared': !faults.has('member'),
          'lookups of a key never overlapped, and none is left': !faults.has('lookup') && lookups.size === 0,
          'the cache is within its capacity': (yield* $(cache.size)) <= CACHE_SIZE,
          'the limiter and the breaker let a call through': yield* $(works(limiter.run(breaker.run(F.unit)))),
          'no subscriber is left': (yield* $(topic.subscribers)) === 0,
          'every batch of permits is back': (yield* $(permits.available)) === PERMITS,
          'no update of the Ref is lost': (yield* $(ref.get)) === updates,
        }
      }),
    }
  })
