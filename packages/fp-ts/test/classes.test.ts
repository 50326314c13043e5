import { expectTypeOf } from 'expect-type'
import { type Alt, altAll } from 'fp-ts/Alt'
import { apS, sequenceS } from 'fp-ts/Apply'
import type { ChainRec } from 'fp-ts/ChainRec'
import * as E from 'fp-ts/Either'
import { fromIOK } from 'fp-ts/FromIO'
import { fromTaskK } from 'fp-ts/FromTask'
import { pipe } from 'fp-ts/function'
import * as O from 'fp-ts/Option'
import * as RA from 'fp-ts/ReadonlyArray'
import * as T from 'fp-ts/Task'
import { type Concurrent, fromFpTs, type Kind, makeApplicative, type Monad, pipeable } from 'polyfx'
import { applicativePar, doNotation, toFpTs } from 'polyfx/fp-ts'
import { applicativeLaws, checkLaws } from 'polyfx/laws'
import { cancelEverywhere } from 'polyfx/testkit'
import { completed, failed, harness } from '../../../test/support/harness'
import { type AnyF, onEachInterpreter } from '../../../test/support/interpreters'

const withFpTsClasses = <F>(F: Concurrent<F>) => {
  const G = toFpTs(F)
  const alt: Alt<F> = G
  const { chainRec }: ChainRec<F> = G
  return G.parTupled(
    fromIOK(G)((n: number) => () => n)(1),
    fromTaskK(G)(T.of)(2),
    altAll(alt)<number>(G.throwError('first'))([G.of(3), G.of(0)]),
    chainRec(0, (n) => G.of(n < 20_000 ? E.left(n + 1) : E.right(n))),
  )
}

const inSteps = <F>(F: Monad<F>): Kind<F, { readonly a: number; readonly b: string; readonly c: number }> => {
  const [P, D] = [pipeable(F), doNotation(F)]
  return pipe(
    D.Do,
    D.bind('a', () => F.of(1)),
    P.tap(({ a }) => F.of(a)),
    D.bind('b', ({ a }) => F.of(`${a}${a}`)),
    D.let('c', ({ a, b }) => a + b.length),
  )
}

onEachInterpreter("fp-ts's classes", (make) => {
  const { F, log, note, slowNote, after, failAfter, run } = harness(make)
  const Par = applicativePar(F)

  test('toFpTs adds FromIO, FromTask, Alt and ChainRec, and leaves the instance as it was', async () => {
    expect(await toFpTs(F).runPromise(withFpTsClasses(F))).toEqual([1, 2, 3, 20_000])
    expect(F).not.toHaveProperty('alt')
  })

  test('applicativePar overlaps a traverse, starts it in order, and keeps the order of its results', async () => {
    const program = RA.traverse(Par)((ms: number) => F.followedBy(note(ms), after(ms, ms)))([30, 10, 20])
    expectTypeOf(program).toEqualTypeOf<Kind<AnyF, readonly number[]>>()
    expect(await run(program)).toMatchObject({ outcome: completed([30, 10, 20]), elapsed: 30 })
    expect(log).toEqual([30, 10, 20])
  })

  test('and a sequenceS, nested, and an apS', async () => {
    const record = sequenceS(Par)({ a: after(10, 1), b: sequenceS(Par)({ c: after(10, 2), d: after(10, 3) }) })
    const program = pipe(record, apS(Par)('e', after(10, 4)))
    expect(await run(program)).toMatchObject({ outcome: completed({ a: 1, b: { c: 2, d: 3 }, e: 4 }), elapsed: 10 })
  })

  test('a failure cancels all the others at once, and waits for them', async () => {
    const item = (n: number) => (n === 0 ? failAfter(1, 'no') : F.onCancel(F.never, slowNote(5, n)))
    expect(await run(RA.traverse(Par)(item)([0, 1, 2, 3]))).toMatchObject({ outcome: failed('no'), elapsed: 6 })
    expect(log).toEqual([1, 2, 3])
  })

  test('it takes a limit, and thousands of items', async () => {
    const limited = RA.traverse(applicativePar(F, { concurrency: 2 }))(F.sleep)([10, 10, 10, 10])
    expect((await run(limited)).elapsed).toBe(20)
    const many = RA.makeBy(5000, Number)
    expect(await F.runPromise(RA.traverse(Par)(F.of)(many))).toEqual(many)
  })

  test('it leaves nothing open, wherever it is cancelled', () =>
    cancelEverywhere(make, (F) => {
      let open = 0
      const item = (ms: number) =>
        F.bracket(
          F.later(() => open++),
          () => F.sleep(ms),
          () => F.later(() => open--),
        )
      return { program: RA.traverse(applicativePar(F))(item)([1, 2, 3]), invariant: () => open === 0 }
    }))

  test('it is a lawful Applicative', async () => {
    const lawful = makeApplicative({ ...Par, isEffect: F.isEffect })
    const effects = { waits: (n: number) => after(n, n) }
    const report = await checkLaws(applicativeLaws({ F: lawful, make, lower: (fa) => fa, effects }), { runs: 5 })
    expect(report.failures.join('\n')).toBe('')
  })

  test('do notation builds a record, and stops at a failure', async () => {
    const D = doNotation(F)
    expect(await F.runPromise(inSteps(F))).toEqual({ a: 1, b: '11', c: 3 })
    const stopped = pipe(
      F.of(1),
      D.bindTo('a'),
      D.bind('b', ({ a }) => F.throwError(a)),
      D.bind('c', note),
    )
    expect([await F.runOutcome(stopped), log]).toEqual([failed(1), []])
    // @ts-expect-error A name cannot be used twice.
    pipe(F.of(1), D.bindTo('a'), D.bind('a', F.of))
  })

  test('misuse is named', async () => {
    const D = doNotation(F)
    const bound = pipe(D.Do, D.bind('a', (() => T.of(1)) as never))
    await expect(F.runPromise(bound)).rejects.toThrow(/^bind: the callback must return an effect.*fromTaskEither/)
    await expect(F.runPromise(Par.ap(F.of(String), 1 as never))).rejects.toThrow(/^ap: expected an effect/)
    await expect(F.runPromise(toFpTs(F).alt(F.unit, F.unit as never))).rejects.toThrow(/^alt: expected a function/)
    for (const taking of [applicativePar, toFpTs, doNotation] as Array<(F: never) => unknown>) {
      expect(() => taking({} as never)).toThrow(`${taking.name}: expected an instance of`)
    }
  })
})

test('do notation needs only a Monad', () => {
  const F = fromFpTs(O.Monad)
  expect(F.fix(inSteps(F))).toEqual(O.some({ a: 1, b: '11', c: 3 }))
})
