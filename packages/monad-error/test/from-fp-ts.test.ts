import { expectTypeOf } from 'expect-type'
import * as E from 'fp-ts/Either'
import * as FpIO from 'fp-ts/IO'
import * as IOE from 'fp-ts/IOEither'
import * as O from 'fp-ts/Option'
import * as RE from 'fp-ts/ReaderEither'
import * as RTE from 'fp-ts/ReaderTaskEither'
import * as RA from 'fp-ts/ReadonlyArray'
import * as T from 'fp-ts/Task'
import * as TE from 'fp-ts/TaskEither'
import { fromFpTs, type Monad, type MonadError } from 'polyfx'

const sum = <F>(F: Monad<F>, times: number) =>
  F.fx(function* ($) {
    let total = 0
    for (const n of yield* $(F.traverse(RA.replicate(times, 1), F.of))) total += yield* $(F.of(n))
    return total
  })

const recovered = <F>(F: MonadError<F>) =>
  F.fx(function* ($) {
    try {
      return yield* $(F.throwError('first'))
    } catch (error) {
      return yield* $(F.handleError(F.throwError('second'), (second) => `${error} ${second}`))
    }
  })

describe('fromFpTs', () => {
  it('gives stack-safe loops on eager, lazy and asynchronous monads', async () => {
    const [option, io, task] = [fromFpTs(O.Monad), fromFpTs(FpIO.Monad), fromFpTs(T.Monad)]
    expectTypeOf(option.fix(sum(option, 1))).toEqualTypeOf<O.Option<number>>()
    expect(option.fix(sum(option, 50_000))).toEqual(O.some(50_000))
    expect(io.fix(sum(io, 50_000))()).toBe(50_000)
    expect(await task.fix(sum(task, 10_000))()).toBe(10_000)
  })

  it('stops at a None', () => {
    const F = fromFpTs(O.Monad)
    const f = jest.fn((n: number) => F.lift(n === 2 ? O.none : O.some(n)))
    expect(F.fix(F.traverse([1, 2, 3], f))).toEqual(O.none)
    expect(f).toHaveBeenCalledTimes(2)
  })

  it('takes a record, though its effects are plain objects too', () => {
    const F = fromFpTs(O.Monad)
    expect(F.fix(F.struct({ a: F.of(1) }))).toEqual(O.some({ a: 1 }))
    expect(() => F.struct(new Map() as never)).toThrow(/^struct: expected a record/)
  })

  it('follows every path of a list', () => {
    const F = fromFpTs(RA.Monad)
    expect(F.fix(F.tupled(F.lift([1, 2]), F.lift(['a', 'b']))).map(String)).toEqual(['1,a', '1,b', '2,a', '2,b'])
  })

  it('recovers in each Either-like type', async () => {
    const expected = E.right('first second')
    const [e, ioe, te] = [fromFpTs(E.MonadThrow), fromFpTs(IOE.MonadThrow), fromFpTs(TE.MonadThrow)]
    const [re, rte] = [fromFpTs(RE.MonadThrow), fromFpTs(RTE.MonadThrow)]
    expect(e.fix(recovered(e))).toEqual(expected)
    expect(ioe.fix(recovered(ioe))()).toEqual(expected)
    expect(await te.fix(recovered(te))()).toEqual(expected)
    expect(re.fix(recovered(re))({})).toEqual(expected)
    expect(await rte.fix(recovered(rte))({})()).toEqual(expected)
  })

  it("recovers in another type through its module's orElse", () => {
    const F = fromFpTs({ ...E.MonadThrow, URI: 'Mine' as E.URI, orElse: E.orElse })
    expect(F.fix(recovered(F))).toEqual(E.right('first second'))
  })

  it('keeps a chosen error type', () => {
    const F = fromFpTs<'Either', string>(E.MonadThrow)
    const result = F.fix(F.mapError(F.lift<number>(E.left('e')), (e) => e.toUpperCase()))
    expectTypeOf(result).toEqualTypeOf<E.Either<string, number>>()
    expect(result).toEqual(E.left('E'))
  })

  describe('with onThrow', () => {
    type Problem = { readonly crashed: unknown } | 'denied'
    const F = fromFpTs(TE.MonadThrow, { onThrow: (crashed): Problem => ({ crashed }) })
    const crashing = F.fx(function* ($) {
      throw yield* $(F.of('denied'))
    })

    it('maps a throw in fx and fxEither, and takes the error type from that', async () => {
      expectTypeOf(F.fix(crashing)).toEqualTypeOf<TE.TaskEither<Problem, never>>()
      expect(await F.fix(crashing)()).toEqual(E.left({ crashed: 'denied' }))
      const either = F.fxEither(function* () {
        throw 1
      })
      expect(await F.fix(either)()).toEqual(E.left({ crashed: 1 }))
    })

    it('leaves the failure of a bound effect alone: passed on, thrown again later, or from an inner block', async () => {
      const rethrowing = (fa: typeof crashing) =>
        F.fx(function* ($) {
          try {
            yield* $(fa)
          } finally {
            yield* $(F.attempt(crashing))
          }
        })
      expect(await F.fix(rethrowing(F.throwError('denied')))()).toEqual(E.left('denied'))
      expect(await F.fix(rethrowing(crashing))()).toEqual(E.left({ crashed: 'denied' }))
    })

    it('is refused where it could not work', () => {
      expect(() => fromFpTs(E.MonadThrow, String as never)).toThrow(/^fromFpTs: expected options like/)
      expect(() => fromFpTs(E.Monad as never, { onThrow: String })).toThrow(/for a MonadThrow/)
    })
  })

  it("does not use TaskEither's parallel ap: a failing check stops the delete", async () => {
    const F = fromFpTs(TE.taskEither)
    const remove = jest.fn(async () => E.right(1))
    expect(await F.fix(F.ap(F.throwError('denied'), F.lift(remove)))()).toEqual(E.left('denied'))
    expect(remove).not.toHaveBeenCalled()
  })

  it('names what it cannot take', () => {
    expect(() => fromFpTs(O.Functor as never)).toThrow(/^fromFpTs: expected an fp-ts Monad/)
  })
})
