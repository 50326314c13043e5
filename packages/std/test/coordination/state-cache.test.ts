import { StateCache } from 'polyfx/std'
import { simulate } from 'polyfx/testkit'
import { completed, raise } from '../../../../test/support/harness'
import { onEachInterpreter } from '../../../../test/support/interpreters'
import { kit, named } from './support'

onEachInterpreter('StateCache', (make) => {
  const { F, run, start, settle, errorOf } = kit(make)

  test('a view that comes late, or again, gets the newest state and then later ones', () =>
    run(
      F.fx(function* ($) {
        const { get, set, update, observe } = yield* $(StateCache.make(F, 0))
        const shown: number[] = []
        const view = observe((n) => shown.push(n))
        const first = yield* $(F.followedBy(set(1), start(view)))
        yield* $(F.tupled(set(2), settle, first.cancel, set(3), settle))
        yield* $(update((n) => n + 1))
        yield* $(F.tupled(start(view), set(5), settle))
        expect([shown, yield* $(get)]).toEqual([[1, 2, 4, 5], 5])
      }),
    ))

  test('a slow observer holds up no update, and skips to the newest state', () =>
    run(
      F.fx(function* ($) {
        const { set, observe } = yield* $(StateCache.make(F, 0))
        const shown: number[][] = []
        const render = (n: number) => F.chain(F.monotonic, (time) => (shown.push([time, n]), F.sleep(10)))
        yield* $(start(observe(render)))
        yield* $(F.traverse([1, 2, 3], (n) => F.followedBy(set(n), settle)))
        yield* $(F.sleep(100))
        expect(shown.join(' ')).toBe('0,0 10,3')
      }),
    ))

  test('an observer never renders the same state twice running', () =>
    run(
      F.fx(function* ($) {
        const { set, observe } = yield* $(StateCache.make(F, NaN))
        const render = jest.fn()
        yield* $(F.tupled(start(observe(render)), set(NaN), settle, set(1), set(NaN), settle))
        expect(render.mock.calls).toEqual([[NaN]])
      }),
    ))

  test('a failure or a misuse is an error of that effect alone', () =>
    run(
      F.fx(function* ($) {
        const { get, update, observe, subscribe } = yield* $(StateCache.make(F, 0))
        const bad = [
          observe(() => raise('thrown')),
          observe(() => F.throwError('failed')),
          update(() => raise('thrown')),
          observe(async () => undefined),
          observe(undefined as never),
          update(1 as never),
        ]
        expect(yield* $(F.traverse(bad, errorOf))).toEqual([
          'thrown',
          'failed',
          'thrown',
          named('TypeError', /^StateCache.observe: .* a Promise/),
          named('TypeError', /^StateCache.observe: expected a function/),
          named('TypeError', /^StateCache.update: expected a function/),
        ])
        expect(yield* $(get)).toBe(0)
        expect(() => subscribe({} as never)).toThrow(/^StateCache.subscribe: expected a function/)
      }),
    ))

  test('subscribe hears of each change, for each subscription, until that is ended', () =>
    run(
      F.fx(function* ($) {
        const { set, subscribe, getSnapshot } = yield* $(StateCache.make(F, 0))
        const heard: number[] = []
        const listener = () => heard.push(getSnapshot())
        const [stopFirst, stopSecond] = [subscribe(listener), subscribe(listener)]
        yield* $(F.tupled(set(1), set(1), F.later(stopFirst), F.later(stopFirst), set(2), F.later(stopSecond), set(3)))
        expect([heard, getSnapshot()]).toEqual([[1, 1, 2], 3])
      }),
    ))

  test('a listener may throw, subscribe or unsubscribe another, and the rest are still called', async () => {
    const heard: string[] = []
    const { outcome, reported } = await simulate(make, () =>
      F.chain(StateCache.make(F, 0), ({ set, subscribe }) => {
        subscribe(() => {
          subscribe(() => heard.push('added'))
          stop()
          raise('boom')
        })
        const stop = subscribe(() => heard.push('removed'))
        subscribe(() => heard.push('last'))
        return set(1)
      }),
    )
    expect([outcome, reported, heard]).toEqual([completed(undefined), ['boom'], ['last']])
  })
})
