import { AsyncLocalStorage } from 'node:async_hooks'
import { Deferred, MVar, Queue, Semaphore, StateCache } from 'polyfx/std'
import { heapUsed } from '../../../../test/support/harness'
import { type AnyF, onEachInterpreter } from '../../../../test/support/interpreters'
import { type Fx, kit, range } from './support'

onEachInterpreter('Coordination on the real runtime', (make) => {
  const { F } = kit(make)

  /** How much the heap grows over `times` runs of `fa`, within one fiber. */
  const growth = (times: number, fa: Fx<unknown>) =>
    F.fx(function* ($) {
      for (let i = 0; i < 1000; i++) yield* $(fa)
      const before = heapUsed()
      for (let i = 0; i < times; i++) yield* $(fa)
      return heapUsed() - before
    })

  test('racing one pending Deferred 100,000 times leaves the heap flat', async () => {
    const { get, complete } = await F.runPromise(Deferred.make(F))
    expect(await F.runPromise(growth(100_000, F.race(get, F.unit)))).toBeLessThan(2e6)
    expect(await F.runPromise(complete(1))).toBe(true)
  })

  test('nor does any other cancelled wait leave anything behind', async () => {
    const waits = F.fx(function* ($) {
      const [empty, full] = yield* $(F.tupled(Queue.unbounded(F), Queue.bounded(F, 0)))
      const [box, cache, semaphore] = yield* $(F.tupled(MVar.empty(F), StateCache.make(F, 0), Semaphore.make(F, 1)))
      yield* $(semaphore.acquire)
      return F.race(empty.take, full.offer(1), box.read, cache.observe(Boolean), semaphore.acquire, F.cede)
    })
    expect(await F.runPromise(F.chain(waits, (racing) => growth(15_000, racing)))).toBeLessThan(1e6)
  })

  test('10,000 waiters are served in order, with no overflow of the stack', async () => {
    const program = F.fx(function* ($) {
      const queue = yield* $(Queue.unbounded<AnyF, number>(F))
      const takers = yield* $(F.traverse(range(10_000), () => F.fork(queue.take)))
      yield* $(F.tupled(F.cede, F.traverse(range(10_000), queue.offer)))
      return yield* $(F.traverse(takers, (taker) => taker.join))
    })
    expect(await F.runPromise(program)).toEqual(range(10_000))
  })

  test('a taker that another run wakes keeps its own async context', async () => {
    const storage = new AsyncLocalStorage<string>()
    const { take, offer } = await F.runPromise(Queue.bounded(F, 1))
    const taker = storage.run('taker', () => F.runPromise(F.map(take, () => storage.getStore())))
    await storage.run('offerer', () => F.runPromise(offer(1)))
    expect(await taker).toBe('taker')
    storage.disable()
  })
})
