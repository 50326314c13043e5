import { expectTypeOf } from 'expect-type'
import { sequenceS } from 'fp-ts/Apply'
import * as E from 'fp-ts/Either'
import * as EitherT from 'fp-ts/EitherT'
import { pipe } from 'fp-ts/function'
import type { Kind as FpKind, URIS } from 'fp-ts/HKT'
import type { Monad1 } from 'fp-ts/Monad'
import { pipeable as fpPipeable } from 'fp-ts/pipeable'
import * as RA from 'fp-ts/ReadonlyArray'
import { type Kind, macrotask, type Monad, pipeable } from 'polyfx'
import { IO } from 'polyfx/io'
import { PromiseK } from 'polyfx/promise'
import { ObservableK } from 'polyfx/rxjs'
import { harness } from '../support/harness'
import { type AnyF, onEachInterpreter } from '../support/interpreters'

const withFpTs = <F>(F: Monad<F>) =>
  sequenceS(F)({
    lengths: RA.traverse(F)((word: string) => F.of(word.length))(['a', 'bb']),
    stopped: pipe(
      EitherT.right(F)<number, string>(1),
      EitherT.chain(F)((n) => EitherT.left(F)<string, boolean>(`no ${n}`)),
    ),
    piped: pipe(
      F.of(1),
      fpPipeable(F).map((n) => n + 1),
    ),
  })

onEachInterpreter("fp-ts's own functions", (make) => {
  it('take an instance in polymorphic code', async () => {
    const F = make()
    expectTypeOf(withFpTs(F)).toEqualTypeOf<
      Kind<AnyF, { lengths: readonly number[]; stopped: E.Either<string, boolean>; piped: number }>
    >()
    expect(await F.runPromise(withFpTs(F))).toEqual({ lengths: [1, 2], stopped: E.left('no 1'), piped: 2 })
  })
})

it("code written for fp-ts's Monad1 takes each interpreter", async () => {
  const two = <F extends URIS>(M: Monad1<F>): FpKind<F, number> => M.chain(M.of(1), (n) => M.of(n + 1))
  const results = [IO.runPromise(two(IO)), PromiseK.runPromise(two(PromiseK)), ObservableK.runPromise(two(ObservableK))]
  expect(await Promise.all(results)).toEqual([2, 2, 2])
})

onEachInterpreter('pipeable', (make) => {
  const { F, log, note } = harness(make)
  const P = pipeable(F)

  it('puts the data last', async () => {
    const program = pipe(
      [1, 2],
      P.parTraverse((n) => F.of(n * 2), { concurrency: 1 }),
      P.bracket(F.of, note),
      P.continueOn(macrotask),
      P.race(F.never),
      P.tupled(pipe(note('skipped'), P.when(false)), pipe(F.of(String), P.ap(F.of(3)))),
      P.timeout(60_000),
      P.attempt,
    )
    expect(await F.runPromise(program)).toEqual(E.right([[2, 4], undefined, '3']))
    expect(log).toEqual([[2, 4]])
  })

  it('covers every member that is not a constructor or a runner', () => {
    const constructors = `URI isEffect of unit fx fxEither throwError uncancellable reportError defer later wait async
      asyncF cancellable cancellableF effect never cede sleep now monotonic random`.split(/\s+/)
    const combinators = Object.keys(F).filter((name) => !constructors.includes(name) && !/^(run|unsafe)/.test(name))
    expect(Object.keys(P).sort()).toEqual(combinators.sort())
  })
})
