import type { Concurrent } from 'polyfx'
import { makeIO } from 'polyfx/io'
import {
  acquirePermits,
  Cache,
  CircuitBreaker,
  Deferred,
  dumpFibers,
  firstSuccess,
  Local,
  memoizeSuccess,
  MVar,
  peek,
  Pool,
  Queue,
  RateLimiter,
  readerT,
  Ref,
  Resource,
  Scope,
  Semaphore,
  StateCache,
  Topic,
  updateEffect,
} from 'polyfx/std'
import { runVirtual } from 'polyfx/testkit'
import { makeContK } from '../../../../examples/interpreter/cont-k'
import { onEachInterpreter } from '../../../../test/support/interpreters'
import { kit } from '../coordination/support'

/** Two callers through the whole kit, and one that gives up. */
const together = <F>(F: Concurrent<F>) =>
  F.fx(function* ($) {
    const pool = yield* Pool.make(F, Resource.of(F, 'answer'), { max: 1, idleMs: 5 }).hold($)
    const limiter = yield* $(RateLimiter.make(F, { limit: 1, per: 100 }))
    const breaker = yield* $(CircuitBreaker.make(F, { maxFailures: 1, resetAfter: 1 }))
    const lookup = (n: number) => breaker.run(limiter.run(pool.use((text) => F.of(`${text} ${n}`))))
    const { get } = yield* $(Cache.make(F, { lookup, capacity: 9 }))
    const topic = yield* $(Topic.make<F, string>(F, { capacity: 1, whenFull: 'wait' }))
    const { take } = yield* topic.subscribe.hold($)
    const calls = [get(1), F.timeoutTo(get(2), 10, F.of('gave up')), firstSuccess(F, F.throwError('no'), get(3))]
    const scope = yield* Scope.make(F).hold($)
    yield* $(F.traverse(calls, (call) => scope.fork(F.chain(call, topic.publish))))
    return yield* $(F.tupled(take, take, take, F.monotonic))
  })

const expected = ['answer 1', 'gave up', 'answer 3', 100]

test('the kit works on an outside interpreter, and on a reader', async () => {
  expect(await runVirtual(makeContK, together)).toEqual(expected)
  const viaReader = runVirtual(makeIO, (F) => {
    const R = readerT<null>()(F)
    return R.provide(together(R), null)
  })
  expect(await viaReader).toEqual(expected)
})

onEachInterpreter('The kit and the context of a fiber', (make) => {
  const { F, run, start } = kit(make)
  const who = Local.make('nobody')

  test("a pool's members are opened and closed in the pool's context", async () => {
    const seen: string[] = []
    const note = F.map(who.get(F), (name) => seen.push(name))
    const pool = Pool.make(
      F,
      Resource.make(F, note, () => note),
      { max: 1 },
    )
    await run(
      who.provide(
        F,
        'pool',
        pool.use(({ use, invalidate }) => who.provide(F, 'borrower', use(invalidate))),
      ),
    )
    expect(seen).toEqual(['pool', 'pool'])
  })

  test('a lookup has the context of the caller for whom it starts', () =>
    run(
      F.fx(function* ($) {
        const cache = yield* $(Cache.make(F, { lookup: () => F.followedBy(F.sleep(5), who.get(F)), capacity: 1 }))
        const first = yield* $(start(who.provide(F, 'first', cache.get(0))))
        const second = F.followedBy(cache.invalidate(0), who.provide(F, 'second', cache.get(0)))
        expect(yield* $(F.tupled(second, first.join))).toEqual(['second', 'first'])
      }),
    ))

  test('a dump names every wait', () =>
    run(
      F.fx(function* ($) {
        const [empty, full, box, filled] = yield* $(
          F.tupled(Queue.unbounded(F), Queue.bounded(F, 0), MVar.empty(F), MVar.make(F, 0)),
        )
        const [permits, ref, state, deferred] = yield* $(
          F.tupled(Semaphore.make(F, 1), Ref.make(F, 0), StateCache.make(F, 0), Deferred.make(F)),
        )
        const pool = yield* Pool.make(F, Resource.of(F, 0), { max: 1 }).hold($)
        const cache = yield* $(Cache.make(F, { lookup: () => F.never, capacity: 1 }))
        const limiter = yield* $(RateLimiter.make(F, { limit: 1, per: 1000 }))
        const topic = yield* $(Topic.make(F, { capacity: 1, whenFull: 'wait' }))
        const scope = yield* Scope.make(F).hold($)
        yield* pool.get.hold($)
        yield* topic.subscribe.hold($)
        yield* $(
          F.tupled(
            permits.acquire,
            limiter.run(F.unit),
            topic.publish(0),
            scope.fork(updateEffect(F, ref, () => F.never)),
          ),
        )
        const waits = {
          'Queue.take': empty.take,
          'Queue.offer': full.offer(0),
          peek: peek(F, empty),
          'MVar.take': box.take,
          'MVar.read': box.read,
          'MVar.put': filled.put(0),
          'Semaphore.acquire': permits.acquire,
          'Semaphore.withPermit': permits.withPermit(F.unit),
          'Semaphore.withPermits': permits.withPermits(1, F.unit),
          acquirePermits: acquirePermits(F, permits, 1),
          updateEffect: updateEffect(F, ref, F.of),
          'StateCache.observe': state.observe(Boolean),
          'Deferred.get': deferred.get,
          'Pool.get': pool.use(F.of),
          'Cache.get': cache.get(0),
          'Cache.refresh': cache.refresh(0),
          'RateLimiter.run': limiter.run(F.unit),
          'Topic.publish': topic.publish(0),
          memoizeSuccess: yield* $(memoizeSuccess(F, F.never)),
          firstSuccess: firstSuccess(F, F.never),
        }
        yield* $(
          F.tupled(
            F.traverse(Object.values(waits), (wait) => scope.fork<unknown>(wait)),
            F.sleep(1),
          ),
        )
        const names = (yield* $(dumpFibers(F))).map(({ waitsOn }) => waitsOn)
        expect(names).toEqual(expect.arrayContaining(Object.keys(waits)))
      }),
    ))
})
