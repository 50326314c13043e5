import * as O from 'fp-ts/Option'
import { type Binder, fn, fromFpTs, type Step } from 'polyfx'
import { runVirtual, simulate } from 'polyfx/testkit'
import { cancelled, failed, type Fx, raise } from '../support/harness'
import { onEachInstance } from '../support/instances'
import type { AnyF } from '../support/interpreters'

onEachInstance('fn', ({ F, make, lower }) => {
  const run = <A>(fa: Fx<A>) => runVirtual(make, () => lower(fa))

  it('runs nothing at the call, and all of the generator at each run', async () => {
    const log: unknown[] = []
    const add = fn(F, function* ($, a: number, b: number = (log.push('default'), 2)) {
      return yield* $(F.later(() => (log.push(a), a + b)))
    })
    const sum = add(1)
    expect(log).toEqual([])
    expect([await run(F.tupled(sum, sum, add(3, 4))), log]).toEqual([
      [3, 3, 7],
      ['default', 1, 'default', 1, 3],
    ])
  })

  it('holds resources, and releases them on a cancel', async () => {
    const log: unknown[] = []
    const hold = fn(F, function* ($, name: string) {
      yield* $.bracket(F.of(name), (held, outcome) => F.later(() => log.push(held, outcome)))
      yield* $(F.never)
    })
    await simulate(make, () => lower(hold('file')), { cancelAt: 1 })
    expect(log).toEqual(['file', cancelled])
  })

  it('keeps the failure of a thunk that cancels its own run, also in a catch', async () => {
    const controller = new AbortController()
    const block = F.fx(function* ($) {
      try {
        yield* $(F.throwError('first'))
      } catch {
        yield* $(F.later(() => (controller.abort(), raise('second'))))
      }
    })
    expect(await make().runOutcome(lower(block), controller)).toEqual(failed('second'))
  })

  it('recurses without growing the stack', async () => {
    const depth: (n: number) => Fx<number> = fn(F, function* ($, n: number) {
      return n === 0 ? 0 : 1 + (yield* $(depth(n - 1)))
    })
    expect(await run(depth(20_000))).toBe(20_000)
  })

  it('says why a generator cannot recurse by its own name', async () => {
    const walk = fn(F, function* walk($, n: number): Generator<Step<AnyF>, void> {
      if (n > 0) yield* $(walk($, n - 1) as unknown as Fx<void>)
    })
    await expect(run(walk(1))).rejects.toThrow('To recurse, give the `function*` a name of its own.')
  })

  it('names its own generator in an error', async () => {
    const wrong = fn(F, async function* mine() {} as never)
    await expect(run(wrong())).rejects.toThrow(/expected a generator function[^]*mine/)
    expect(() => fn(F, 1 as never)).toThrow('fn: expected a generator function, but got 1')
    expect(() => fn(undefined as never, function* () {})).toThrow(/^fn: expected an instance of Monad/)
  })

  it('leaves a generator function whole for other code that uses it', async () => {
    function* named($: Binder<AnyF>) {
      return yield* $(F.of(1))
    }
    const { prototype } = named
    const [frozen, plain] = [
      function* () {
        return 2
      },
      function* () {
        return 3
      },
    ]
    expect(
      await run(F.tupled(F.fx(named), F.fx(Object.freeze(frozen) as typeof frozen), F.fx(plain), F.fx(plain))),
    ).toEqual([1, 2, 3, 3])
    expect(named.prototype).toBe(prototype)
    expect([plain().next(), plain() instanceof plain, Reflect.ownKeys(plain)]).toEqual([
      { done: true, value: 3 },
      true,
      ['length', 'name', 'prototype'],
    ])
  })
})

test('fn works on a plain Monad, and on one with an fx of its own', () => {
  const M = fromFpTs(O.Monad)
  for (const F of [M, { ...M, fx: ((body) => M.fx(body)) as typeof M.fx }]) {
    const double = fn(F, function* ($, n: O.Option<number>) {
      return 2 * (yield* $(M.lift(n)))
    })
    expect([double(O.some(2)), double(O.none)]).toEqual([O.some(4), O.none])
  }
})
