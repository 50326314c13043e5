import { Semaphore } from 'polyfx/std'
import { cancelled } from '../../../../test/support/harness'
import { onEachInterpreter } from '../../../../test/support/interpreters'
import { kit, named, range } from './support'

onEachInterpreter('Semaphore', (make) => {
  const { F, run, start, errorOf } = kit(make)
  const startTime = F.tap(F.monotonic, () => F.sleep(10))

  test('lets in as many as it has permits, in order of arrival', async () => {
    const times = F.chain(Semaphore.make(F, 2), ({ withPermit }) =>
      F.parTraverse(range(5), () => withPermit(startTime)),
    )
    expect(await run(times)).toEqual([0, 0, 10, 10, 20])
  })

  test('small requests do not overtake a large one, unless they ask for nothing', async () => {
    const times = F.chain(Semaphore.make(F, 3), ({ withPermits }) =>
      F.parTraverse([1, 3, 1, 0], (count) => withPermits(count, startTime)),
    )
    expect(await run(times)).toEqual([0, 10, 20, 0])
  })

  test('a large request that is cancelled lets those behind it through', () =>
    run(
      F.fx(function* ($) {
        const { acquire, tryAcquire, withPermit, withPermits } = yield* $(Semaphore.make(F, 2))
        yield* $(acquire)
        const [large, small] = yield* $(F.tupled(start(withPermits(2, F.unit)), start(withPermit(F.of('in')))))
        expect(yield* $(tryAcquire)).toBe(false)
        expect(yield* $(F.followedBy(large.cancel, small.join))).toBe('in')
      }),
    ))

  test('a permit for an acquire that is cancelled in the same tick goes to the next', () =>
    run(
      F.fx(function* ($) {
        const { acquire, release, available } = yield* $(Semaphore.make(F, 1))
        const [, first, second] = yield* $(F.tupled(acquire, start(acquire), start(acquire)))
        yield* $(F.tupled(release, first.cancel, second.join))
        expect(yield* $(F.tupled(first.outcome, available))).toEqual([cancelled, 0])
      }),
    ))

  test('a failure passes through, and the permit returns', () =>
    run(
      F.fx(function* ($) {
        const { withPermit, available } = yield* $(Semaphore.make(F, 1))
        expect(yield* $(F.tupled(errorOf(withPermit(F.throwError('boom'))), available))).toEqual(['boom', 1])
      }),
    ))

  test('under a mask, neither the wait nor the work can be cancelled', () =>
    run(
      F.fx(function* ($) {
        const { withPermit } = yield* $(Semaphore.make(F, 1))
        yield* $(start(withPermit(F.sleep(10))))
        const masked = yield* $(start(F.uncancellable(() => withPermit(startTime))))
        expect(yield* $(F.followedBy(masked.cancel, F.tupled(masked.join, F.monotonic)))).toEqual([10, 20])
      }),
    ))

  test('misuse fails with a named error, and moves no permit', () =>
    run(
      F.fx(function* ($) {
        const { withPermit, withPermits, release, available } = yield* $(Semaphore.make(F, 2))
        const empty = yield* $(Semaphore.make(F, 0))
        const misuses = [
          [Semaphore.make(F, -1), 'RangeError', /^Semaphore.make: .* is -1$/],
          [withPermits(3, F.unit), 'RangeError', /^Semaphore.withPermits: asked for 3 of 2 permits/],
          [withPermits(0.5, F.unit), 'RangeError', /^Semaphore.withPermits: .* is 0.5$/],
          [withPermit(Promise.resolve() as never), 'TypeError', /^Semaphore.withPermit: .* a Promise/],
          [release, 'RangeError', /^Semaphore.release: no permit is out/],
          [withPermit(release), 'RangeError', /^Semaphore.release: no permit is out/],
          [empty.acquire, 'RangeError', /^Semaphore.acquire: asked for 1 of 0 permits/],
        ] as const
        for (const [fa, name, message] of misuses) expect(yield* $(errorOf(fa))).toEqual(named(name, message))
        expect(yield* $(available)).toBe(2)
      }),
    ))
})
