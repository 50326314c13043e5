import { none, some } from 'fp-ts/Option'
import { Deferred, MVar, Ref } from 'polyfx/std'
import { explore } from 'polyfx/testkit'
import { raise } from '../../../../test/support/harness'
import { type AnyF, onEachInterpreter } from '../../../../test/support/interpreters'
import { kit, named, range } from './support'

onEachInterpreter('Ref', (make) => {
  const { F, run, errorOf } = kit(make)

  test('each run makes a new one, and building an update changes nothing', () =>
    run(
      F.fx(function* ($) {
        const making = Ref.make(F, 1)
        const [{ get, set, update, modify }, other] = yield* $(F.tupled(making, making))
        set(99)
        expect(yield* $(F.tupled(get, set(2), get))).toEqual([1, undefined, 2])
        expect(yield* $(update((n) => n * 10))).toBeUndefined()
        expect(yield* $(modify((n) => [n + 1, `was ${n}`]))).toBe('was 20')
        expect(yield* $(F.tupled(get, other.get))).toEqual([21, 1])
      }),
    ))

  test('modify is atomic under any ordering', async () => {
    const tickets = F.chain(Ref.make(F, 0), (ref) => F.parTraverse(range(8), () => ref.modify((n) => [n + 1, n])))
    await explore(make, () => tickets, { runs: 20, check: (got) => expect(got.sort()).toEqual(range(8)) })
  })

  test('a throw or a misuse fails, and changes nothing', () =>
    run(
      F.fx(function* ($) {
        const { get, update, modify } = yield* $(Ref.make(F, 1))
        const bad = [update(() => raise('boom')), update(2 as never), modify(() => 2 as never), modify(null as never)]
        expect(yield* $(F.traverse(bad, errorOf))).toEqual([
          'boom',
          named('TypeError', /^Ref.update: expected a function/),
          named('TypeError', /^Ref.modify: the callback must return \[next, result\], but returned 2/),
          named('TypeError', /^Ref.modify: expected a function/),
        ])
        expect(yield* $(get)).toBe(1)
        expect(() => Ref.make(0 as never, undefined)).toThrow(/^Ref.make: expected an instance of MonadDefer/)
      }),
    ))
})

onEachInterpreter('Deferred', (make) => {
  const { F, run, start, settle, errorOf, into } = kit(make)

  test('wakes its waiters in order, and only the first result counts', () =>
    run(
      F.fx(function* ($) {
        const { get, tryGet, complete, fail } = yield* $(Deferred.make(F))
        const woken: number[] = []
        yield* $(F.traverse(range(3), (i) => start(into(woken, F.as(get, i)))))
        expect(yield* $(F.tupled(tryGet, complete(undefined), complete(2), fail(3)))).toEqual([
          none,
          true,
          false,
          false,
        ])
        expect(yield* $(F.tupled(get, tryGet))).toEqual([undefined, some(undefined)])
        yield* $(settle)
        expect(woken).toEqual(range(3))
      }),
    ))

  test.each([undefined, 0, new Error('boom')])('fails every reader with exactly %p', (error) =>
    run(
      F.fx(function* ($) {
        const { get, tryGet, complete, fail } = yield* $(Deferred.make(F))
        const early = yield* $(start(errorOf(get)))
        expect(yield* $(F.tupled(fail(error), complete(1)))).toEqual([true, false])
        for (const got of yield* $(F.tupled(early.join, errorOf(get), errorOf(tryGet)))) expect(got).toBe(error)
      }),
    ),
  )

  test('joins separate runs on the real runtime', async () => {
    const { get, complete } = await F.runPromise(Deferred.make(F))
    const waiting = [F.runPromise(get), F.runPromise(get)]
    expect(await Promise.all([...waiting, F.runPromise(complete('go'))])).toEqual(['go', 'go', true])
  })
})

onEachInterpreter('MVar', (make) => {
  const { F, run, start } = kit(make)

  test('put waits while it is full, and read leaves the value', () =>
    run(
      F.fx(function* ($) {
        const { put, take, read, tryPut, tryTake } = yield* $(MVar.make<AnyF, number | undefined>(F, undefined))
        yield* $(F.traverse([1, 2], (n) => start(put(n))))
        expect(yield* $(F.tupled(read, tryPut(9), take))).toEqual([undefined, false, undefined])
        expect(yield* $(F.tupled(read, take, tryTake, tryTake, tryPut(3)))).toEqual([1, 1, some(2), none, true])
      }),
    ))

  test('every reader gets the next put, even behind a taker', () =>
    run(
      F.fx(function* ($) {
        const { put, take, read, tryTake } = yield* $(MVar.empty(F))
        const waiters = yield* $(F.traverse([take, read, read], start))
        yield* $(put(1))
        expect(yield* $(F.traverse(waiters, (waiter) => waiter.join))).toEqual([1, 1, 1])
        expect(yield* $(tryTake)).toEqual(none)
      }),
    ))

  test('a reader is woken by a value that a cancelled taker leaves behind', async () => {
    const program = F.fx(function* ($) {
      const { put, take, read } = yield* $(MVar.empty(F))
      const taker = yield* $(start(take))
      const [seen] = yield* $(F.parTupled(F.followedBy(put(1), F.timeoutTo(read, 5, F.of('none'))), taker.cancel))
      if ((yield* $(taker.outcome))._tag === 'Cancelled') expect(seen).toBe(1)
      return seen
    })
    expect(await explore(make, () => program)).toContain(1)
  })

  test('serves as a lock under any ordering', async () => {
    const total = F.fx(function* ($) {
      const { put, take } = yield* $(MVar.make(F, 0))
      yield* $(F.parTraverse(range(6), () => F.chain(take, (n) => F.followedBy(F.cede, put(n + 1)))))
      return yield* $(take)
    })
    expect(new Set(await explore(make, () => total, { runs: 20 }))).toEqual(new Set([6]))
  })
})
