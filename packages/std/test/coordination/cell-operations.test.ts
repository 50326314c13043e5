import {
  acquirePermits,
  modifyEffect,
  modifyThen,
  Ref,
  releasePermits,
  Semaphore,
  StateCache,
  tryAcquirePermits,
  updateEffect,
} from 'polyfx/std'
import { onEachInterpreter } from '../../../../test/support/interpreters'
import { kit, named, range } from './support'

onEachInterpreter('Several permits at once', (make) => {
  const { F, run, start, errorOf, everywhere } = kit(make)

  test('are taken whole and in order, and given back in any portions', () =>
    run(
      F.fx(function* ($) {
        const semaphore = yield* $(Semaphore.make(F, 5))
        const tries = yield* $(F.traverse([6, 3, 3, 0], (n) => tryAcquirePermits(F, semaphore, n)))
        expect(tries).toEqual([false, true, false, true])
        const large = yield* $(start(acquirePermits(F, semaphore, 4)))
        expect(yield* $(tryAcquirePermits(F, semaphore, 1))).toBe(false)
        yield* $(F.tupled(releasePermits(F, semaphore, 2), large.join, semaphore.release))
        expect(yield* $(errorOf(releasePermits(F, semaphore, 5)))).toEqual(named('RangeError', /only 4 acquired/))
        expect(yield* $(semaphore.available)).toBe(1)
        expect(yield* $(errorOf(acquirePermits(F, semaphore, 6)))).toEqual(named('RangeError', /6 of 5/))
        expect(yield* $(errorOf(releasePermits(F, semaphore, -1)))).toEqual(named('RangeError', /^releasePermits/))
      }),
    ))

  test('are never lost to a cancel', () =>
    everywhere(
      F.map(Semaphore.make(F, 3), (semaphore) => {
        const hold = (n: number) =>
          F.uncancellable((poll) =>
            F.chain(poll(acquirePermits(F, semaphore, n)), () => F.tupled(F.cede, releasePermits(F, semaphore, n))),
          )
        return {
          program: F.parTraverse([2, 3, 1], hold),
          invariant: () => F.map(semaphore.available, (free) => free === 3),
        }
      }),
    ))
})

onEachInterpreter('A Ref with effects', (make) => {
  const { F, run, start, errorOf, into, anyOrder, everywhere } = kit(make)
  const slowly = (n: number) => F.as(F.sleep(5), n + 1)

  test('modifyThen never changes the value without running the effect', () =>
    everywhere(
      F.map(Ref.make(F, 0), (ref) => {
        const ran: number[] = []
        return {
          program: F.parTraverse(range(2), () => modifyThen(F, ref, (n) => [n + 1, into(ran, slowly(n))])),
          invariant: () => F.map(ref.get, (n) => n === ran.length),
        }
      }),
    ))

  test('modifyThen lets a cancel in through poll, and changes nothing on misuse', () =>
    run(
      F.fx(function* ($) {
        const ref = yield* $(Ref.make(F, 0))
        const waits = modifyThen(F, ref, (n, poll) => [n + 1, poll(F.never)])
        yield* $(F.timeoutTo(waits, 5, F.unit))
        const error = yield* $(errorOf(modifyThen(F, ref, () => [9, 'no effect' as never])))
        expect([error, yield* $(ref.get)]).toEqual([named('TypeError', /^modifyThen: the callback/), 1])
      }),
    ))

  test('effectful updates take turns, and each runs once', () =>
    anyOrder(
      F.fx(function* ($) {
        const ref = yield* $(Ref.make(F, 0))
        const seen: number[] = []
        yield* $(F.parTraverse(range(4), () => updateEffect(F, ref, (n) => (seen.push(n), slowly(n)))))
        expect([seen, yield* $(ref.get)]).toEqual([range(4), 4])
      }),
    ))

  test('a plain write during the effect is not lost', () =>
    run(
      F.fx(function* ($) {
        const ref = yield* $(Ref.make(F, 0))
        const updating = yield* $(start(modifyEffect(F, ref, (n) => F.map(slowly(n), (next) => [next, `saw ${n}`]))))
        yield* $(ref.set(10))
        expect(yield* $(F.tupled(updating.join, ref.get))).toEqual(['saw 10', 11])
      }),
    ))

  test('an effect that has finished is stored, and the lock is free, wherever the cancel comes', () =>
    everywhere(
      F.map(Ref.make(F, 0), (ref) => {
        let finished = 0
        return {
          program: F.parTraverse(range(2), () => updateEffect(F, ref, (n) => F.map(slowly(n), () => ++finished))),
          invariant: () => F.map(F.tupled(updateEffect(F, ref, slowly), ref.get), ([, n]) => n === finished + 1),
        }
      }),
    ))

  test('a failure, or an async function, changes nothing', () =>
    run(
      F.fx(function* ($) {
        const ref = yield* $(Ref.make(F, 0))
        expect(yield* $(errorOf(updateEffect(F, ref, () => F.throwError('no'))))).toBe('no')
        const error = yield* $(errorOf(updateEffect(F, ref, (async () => 1) as never)))
        expect([error, yield* $(ref.get)]).toEqual([named('TypeError', /^updateEffect: .* a Promise/), 0])
      }),
    ))

  test('a Ref that may hold a Promise takes an async function', async () => {
    const ref = await run(Ref.make<'F', number | Promise<number>>(F, 1))
    await run(ref.update(async (n) => (await n) + 1))
    expect(await run(ref.get)).toBe(2)
  })

  test('a StateCache is a Ref that tells its listeners', () =>
    run(
      F.fx(function* ($) {
        const cache = yield* $(StateCache.make(F, 1))
        const heard: number[] = []
        cache.subscribe(() => heard.push(cache.getSnapshot()))
        expect(yield* $(cache.modify((n) => [n + 1, `was ${n}`]))).toBe('was 1')
        yield* $(updateEffect(F, cache, slowly))
        expect(yield* $(errorOf(cache.modify(() => 0 as never)))).toEqual(named('TypeError', /^StateCache.modify/))
        expect(heard).toEqual([2, 3])
      }),
    ))
})
