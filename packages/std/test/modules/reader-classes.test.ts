import * as E from 'fp-ts/Either'
import * as O from 'fp-ts/Option'
import * as RA from 'fp-ts/ReadonlyArray'
import * as TE from 'fp-ts/TaskEither'
import { fn, fromFpTs, type Kind, makeAsync, makeBracket, makeMonadDefer, type Monad } from 'polyfx'
import { IO, makeIO } from 'polyfx/io'
import { asyncLaws, bracketLaws, checkLaws, monadDeferLaws, monadErrorLaws, monadLaws } from 'polyfx/laws'
import { StreamK } from 'polyfx/rxjs'
import { type ReaderMembers, readerT, type ReaderURI } from 'polyfx/std'
import { lastValueFrom } from 'rxjs'

const over = readerT<number>()
const [OptionK, ArrayK, TaskEitherK] = [fromFpTs(O.Monad), fromFpTs(RA.Monad), fromFpTs(TE.MonadThrow)]

/** IO as each lower class. */
const { URI, isEffect, of, map, chain, throwError, handleErrorWith, uncancellable, onCancel, reportError, wait } = IO
const primitives = { URI, isEffect, of, map, chain, throwError, handleErrorWith, uncancellable, onCancel, reportError }
const [BracketK, DeferK, AsyncK] = [
  makeBracket(primitives),
  makeMonadDefer(primitives),
  makeAsync({ ...primitives, wait }),
]

const reading = <F>(R: Monad<ReaderURI<number, F>> & ReaderMembers<number, F>) => ({
  effects: { ask: () => R.ask, local: (n: number) => R.local(R.ask, (env) => env + n) },
  run: (fa: Kind<ReaderURI<number, F>, unknown>) => R.provide(fa, 42),
})

const timed = <R extends Parameters<typeof reading<typeof URI>>[0]>(F: R) => {
  const { effects, run } = reading<typeof URI>(F)
  return { F, make: makeIO, lower: run, effects }
}

describe('readerT, below Concurrent', () => {
  test('has the members of the class that it was given, and no others', () => {
    const added = ['ask', 'local', 'lift', 'provide']
    for (const F of [OptionK, TaskEitherK, BracketK, DeferK, AsyncK] as Monad<unknown>[]) {
      const given = Object.keys(F).filter((name) => name !== 'fix')
      expect(new Set(Object.keys(over(F)))).toEqual(new Set([...given, ...added]))
    }
  })

  const [option, array, task] = [over(OptionK), over(ArrayK), over(TaskEitherK)]

  test.each(
    Object.entries({
      Option: monadLaws({
        F: option,
        observe: reading(option).run,
        effects: { ...reading(option).effects, none: () => option.lift(OptionK.lift(O.none)) },
      }),
      ReadonlyArray: monadLaws({
        F: array,
        observe: reading(array).run,
        effects: reading(array).effects,
        manyValued: { two: (n) => array.lift(ArrayK.lift([n, n + 1])) },
      }),
      TaskEither: monadErrorLaws({
        F: task,
        observe: (fa) => TaskEitherK.fix(task.provide(fa, 42))(),
        effects: reading(task).effects,
      }),
      'a Bracket': bracketLaws(timed(over(BracketK))),
      'a MonadDefer': monadDeferLaws(timed(over(DeferK))),
      'an Async': asyncLaws(timed(over(AsyncK))),
    }),
  )('is lawful over %s', async (_, laws) => {
    expect((await checkLaws(laws, { runs: 1 })).failures.join('\n')).toBe('')
  })

  test('loops as F does, so also over a monad that pushes its values', async () => {
    const R = over(StreamK)
    const counting = R.tailRecM(0, (n) => R.map(R.ask, (limit) => (n < limit ? E.left(n + 1) : E.right(n))))
    expect(await lastValueFrom(StreamK.fix(R.provide(counting, 20_000)))).toBe(20_000)
  })

  test("runs its blocks as F's, so fromFpTs's onThrow maps their throws", () => {
    const F = fromFpTs(E.MonadThrow, { onThrow: (thrown) => `mapped ${thrown}` })
    const R = over(F)
    const crashing = fn(R, function* ($, n: number) {
      throw n + (yield* $(R.ask))
    })
    expect(F.fix(R.provide(crashing(1), 2))).toEqual(E.left('mapped 3'))
    const unlifted = R.fx(function* ($) {
      yield* $(F.unit as never)
    })
    expect(E.toUnion(F.fix(R.provide(unlifted, 0)))).toMatch(/fx: \$ expected an effect of polyfx\/ReaderT<Either>/)
  })
})
