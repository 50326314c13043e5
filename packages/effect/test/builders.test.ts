import * as E from 'fp-ts/Either'
import * as polyfx from 'polyfx'
import { IO } from 'polyfx/io'

const { URI, of, chain, throwError, handleErrorWith, uncancellable, onCancel, wait, unsafeFiber } = IO
const primitives = { URI, of, chain, throwError, handleErrorWith, uncancellable, onCancel, wait, unsafeFiber }

describe('the builders', () => {
  const builders = Object.entries(polyfx).filter(([name]) => name.startsWith('make') && name !== 'makeRuntime')

  it.each(builders)('%s names the primitives that are missing', (name, build) => {
    expect(() => (build as (given: object) => unknown)({})).toThrow(
      new RegExp(`^${name}: missing primitives: URI, \\w+`),
    )
  })

  it('derive a whole interpreter from eight primitives', async () => {
    const F = polyfx.makeConcurrentEffect(primitives)
    expect(Object.keys(F).sort()).toEqual(
      Object.keys(IO)
        .filter((name) => !/^unsafeRun(Sync|Timed)$/.test(name))
        .sort(),
    )
    expect(await F.runPromise(F.parTraverse([1, 2], (n) => F.later(() => n * 2)))).toEqual([2, 4])
  })

  it('derive a map that keeps a result which arrives with a cancel', async () => {
    const F = polyfx.makeConcurrentEffect(primitives)
    const controller = new AbortController()
    const arrives = F.async<number>((cb) => (cb(E.right(1)), controller.abort()))
    expect(
      await F.runPromise(
        F.map(arrives, (n) => n + 1),
        controller,
      ),
    ).toBe(2)
  })

  it('give an Effect that runs, and has no fibers', async () => {
    const F = polyfx.makeEffect(primitives, { now: () => 7 })
    expect(await F.runPromise(F.now)).toBe(7)
    expect(F).not.toHaveProperty('fork')
  })

  it('keep an override, and derive other members from it', () => {
    const bracketCase = jest.fn(IO.bracketCase) as typeof IO.bracketCase
    const F = polyfx.makeConcurrent({ ...primitives, bracketCase })
    F.guarantee(F.unit, F.unit)
    expect(F.bracketCase).toBe(bracketCase)
    expect(bracketCase).toHaveBeenCalledTimes(1)
  })

  it('take primitives and overrides that are inherited', async () => {
    const guarantee = jest.fn(IO.guarantee) as typeof IO.guarantee
    const given: typeof IO = Object.create({ ...primitives, map: IO.map, reportError: IO.reportError, guarantee })
    expect(polyfx.makeBracket(given).guarantee).toBe(guarantee)
    expect(await IO.runPromise(polyfx.makeFunctor(given).as(IO.unit, 1))).toBe(1)
  })

  it('traverse 100,000 items with an Applicative that is no monad', () => {
    type Checked<A> = { errors: number; value: A }
    const to = <A>(checked: Checked<A>) => checked as unknown as polyfx.Kind<'Checked', A>
    const from = <A>(fa: polyfx.Kind<'Checked', A>) => fa as unknown as Checked<A>
    const F = polyfx.makeApplicative<'Checked'>({
      URI: 'Checked',
      of: (value) => to({ errors: 0, value }),
      ap: (ff, fa) => to({ errors: from(ff).errors + from(fa).errors, value: from(ff).value(from(fa).value) }),
    })
    const items = Array.from({ length: 100_000 }, (_, i) => i)
    const { errors, value } = from(F.traverse(items, (n) => to({ errors: n % 2, value: n })))
    expect([errors, value.join() === items.join()]).toEqual([50_000, true])
  })
})
