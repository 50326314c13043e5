import { firstSuccess, memoizeSuccess, type Raise, withRaise } from 'polyfx/std'
import { collectUntil } from '../../../../test/support/harness'
import { type AnyF, onEachInterpreter } from '../../../../test/support/interpreters'
import { type Fx, kit, named, range } from '../coordination/support'

onEachInterpreter('Successes', (make) => {
  const { F, run, errorOf, anyOrder, everywhere } = kit(make)
  const after = <A>(ms: number, fa: Fx<A>) => F.followedBy(F.sleep(ms), fa)

  test('memoizeSuccess shares a failure only with those who waited, and a success for good', () =>
    anyOrder(
      F.fx(function* ($) {
        let runs = 0
        const once = yield* $(
          memoizeSuccess(
            F,
            after(
              5,
              F.defer(() => (++runs === 1 ? F.throwError(runs) : F.of(runs))),
            ),
          ),
        )
        expect(yield* $(F.parTupled(errorOf(once), errorOf(once)))).toEqual([1, 1])
        expect(yield* $(F.tupled(F.parTupled(once, once), once))).toEqual([[2, 2], 2])
      }),
    ))

  test('firstSuccess passes over a raise, and raises if every side does', async () => {
    const against = (other: (raise: Raise<AnyF, string>) => Fx<string>) =>
      run(withRaise(F, (raise: Raise<AnyF, string>) => firstSuccess(F, after(2, raise('a')), other(raise))))
    expect(await against(() => after(5, F.of('b')))).toEqual({ _tag: 'Right', right: 'b' })
    expect(await against((raise) => raise('b'))).toEqual({ _tag: 'Left', left: 'a' })
    await expect(against(() => F.throwError('b'))).rejects.toMatchObject({ errors: [{ error: 'a' }, 'b'] })
  })

  test('memoizeSuccess succeeds once, wherever the cancel comes', () => {
    let successes = 0
    return everywhere(
      F.map(
        memoizeSuccess(
          F,
          F.map(F.sleep(5), () => ++successes),
        ),
        (once) => {
          successes = 0
          return { program: F.parTupled(once, once), invariant: () => F.map(once, (n) => n === 1) }
        },
      ),
    )
  })

  test('memoizeSuccess lets go of its source', async () => {
    const memoized = async (source: { size: number }) =>
      [
        await F.runPromise(
          memoizeSuccess(
            F,
            F.later(() => source.size),
          ),
        ),
        new WeakRef(source),
      ] as const
    const [once, source] = await memoized({ size: 3 })
    await F.runPromise(once)
    await collectUntil(() => !source.deref())
    expect([source.deref(), await F.runPromise(once)]).toEqual([undefined, 3])
  })

  test('firstSuccess passes over failures, and waits for the losers to clean up', () =>
    anyOrder(
      F.map(
        F.tupled(
          firstSuccess(F, F.throwError('no'), F.onCancel(F.never, F.sleep(3)), after(5, F.of('yes'))),
          F.monotonic,
        ),
        (result) => expect(result).toEqual(['yes', 8]),
      ),
    ))

  test('firstSuccess fails with every error, in input order', async () => {
    const error = await run(errorOf(firstSuccess(F, after(5, F.throwError('a')), F.throwError('b'))))
    expect(error).toMatchObject({ name: 'AggregateError', errors: ['a', 'b'] })
    expect(await run(errorOf(firstSuccess(F)))).toEqual(named('RangeError', /^firstSuccess: expected at least one/))
    expect(await run(errorOf(firstSuccess(F, [F.unit] as never)))).toEqual(
      named('TypeError', /^firstSuccess: .* Spread/),
    )
  })

  test('firstSuccess leaves no side running, wherever the cancel comes', () =>
    everywhere(
      F.later(() => {
        let running = 0
        const side = (n: number) =>
          F.bracket(
            F.later(() => running++),
            () => after(n, n === 0 ? F.throwError(n) : F.unit),
            () => F.later(() => running--),
          )
        return { program: firstSuccess(F, ...range(3).map(side)), invariant: () => running === 0 }
      }),
    ))
})
