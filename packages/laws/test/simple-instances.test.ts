import * as E from 'fp-ts/Either'
import * as Identity from 'fp-ts/Identity'
import * as FpIO from 'fp-ts/IO'
import * as IOE from 'fp-ts/IOEither'
import * as O from 'fp-ts/Option'
import * as R from 'fp-ts/Reader'
import * as RE from 'fp-ts/ReaderEither'
import * as RTE from 'fp-ts/ReaderTaskEither'
import * as RA from 'fp-ts/ReadonlyArray'
import * as S from 'fp-ts/State'
import * as T from 'fp-ts/Task'
import * as TE from 'fp-ts/TaskEither'
import { fromFpTs, type Kind, makeApplicative, makeFunctor } from 'polyfx'
import { applicativeLaws, checkLaws, functorLaws, type Law, monadErrorLaws, monadLaws } from 'polyfx/laws'
import { StreamK } from 'polyfx/rxjs'
import { concat, defer, EMPTY, from, lastValueFrom, materialize, of, throwError, toArray } from 'rxjs'

const OptionK = fromFpTs(O.Monad)
const EitherK = fromFpTs<'Either', string>(E.MonadThrow)
const TaskK = fromFpTs(T.Monad)
const TaskEitherK = fromFpTs(TE.MonadThrow)
const IOK = fromFpTs(FpIO.Monad)
const IOEitherK = fromFpTs(IOE.MonadThrow)
const ReaderK = fromFpTs<'Reader', number>(R.Monad)
const ReaderEitherK = fromFpTs<'ReaderEither', number>(RE.MonadThrow)
const ReaderTaskEitherK = fromFpTs<'ReaderTaskEither', number>(RTE.MonadThrow)
const StateK = fromFpTs<'State', number[]>(S.Monad)
const IdentityK = fromFpTs(Identity.Monad)
const ArrayK = fromFpTs(RA.Monad)

/** Collects every error, which no Monad can. */
const checked = <A>(either: E.Either<number[], A>) => either as unknown as Kind<'Checked', A>
const unchecked = <A>(fa: Kind<'Checked', A>) => fa as unknown as E.Either<number[], A>
const validation = E.getApplicativeValidation<number[]>({ concat: (xs, ys) => [...xs, ...ys] })
const Checked = makeApplicative<'Checked'>({
  URI: 'Checked',
  of: (a) => checked(E.right(a)),
  ap: (fab, fa) => checked(validation.ap(unchecked(fab), unchecked(fa))),
})

const notifications = (fa: StreamK<unknown>) => lastValueFrom(StreamK.fix(fa).pipe(materialize(), toArray()))

async function* eventually(values: number[]) {
  yield* values
}

const suites: Record<string, Law[]> = {
  Option: monadLaws({ F: OptionK, observe: OptionK.fix, effects: { none: () => OptionK.lift(O.none) } }),
  Either: monadErrorLaws({ F: EitherK, observe: EitherK.fix, errors: ['a', 'b', ''] }),
  Identity: monadLaws({ F: IdentityK, observe: IdentityK.fix }),
  Task: monadLaws({
    F: TaskK,
    observe: (fa) => TaskK.fix(fa)(),
    effects: {
      logs: (n, log) => TaskK.lift(async () => log(n)),
      logsLate: (n, log) => TaskK.lift(() => Promise.resolve(n).then(Number).then(log)),
    },
  }),
  TaskEither: monadErrorLaws({
    F: TaskEitherK,
    observe: (fa) => TaskEitherK.fix(fa)(),
    effects: { logs: (n, log) => TaskEitherK.lift(TE.rightIO(() => log(n))) },
  }),
  IO: monadLaws({ F: IOK, observe: (fa) => IOK.fix(fa)(), effects: { logs: (n, log) => IOK.lift(() => log(n)) } }),
  IOEither: monadErrorLaws({
    F: IOEitherK,
    observe: (fa) => IOEitherK.fix(fa)(),
    effects: { logs: (n, log) => IOEitherK.lift(IOE.rightIO(() => log(n))) },
  }),
  Reader: monadLaws({
    F: ReaderK,
    observe: (fa) => ReaderK.fix(fa)(42),
    effects: { ask: () => ReaderK.lift(R.ask()) },
  }),
  ReaderEither: monadErrorLaws({
    F: ReaderEitherK,
    observe: (fa) => ReaderEitherK.fix(fa)(42),
    effects: { ask: () => ReaderEitherK.lift(RE.ask()) },
  }),
  ReaderTaskEither: monadErrorLaws({
    F: ReaderTaskEitherK,
    observe: (fa) => ReaderTaskEitherK.fix(fa)(42)(),
    effects: {
      ask: () => ReaderTaskEitherK.lift(RTE.ask()),
      logs: (n, log) => ReaderTaskEitherK.lift(RTE.rightIO(() => log(n))),
    },
  }),
  State: monadLaws({
    F: StateK,
    observe: (fa) => StateK.fix(fa)([]),
    effects: { push: (n) => StateK.lift((stack) => [stack.length, [...stack, n]]) },
  }),
  ReadonlyArray: monadLaws({
    F: ArrayK,
    observe: ArrayK.fix,
    effects: { empty: () => ArrayK.lift([]) },
    manyValued: { two: (n) => ArrayK.lift([n, n + 1]) },
  }),
  'StreamK, over none, one and many values': monadErrorLaws({
    F: StreamK,
    observe: notifications,
    effects: { none: () => StreamK.lift(EMPTY), one: (n, log) => StreamK.lift(defer(() => (log(n), of(n)))) },
    manyValued: {
      many: (n) => StreamK.lift(of(n, n + 1, n + 2)),
      valueThenError: (n) =>
        StreamK.lift(
          concat(
            of(n),
            throwError(() => n),
          ),
        ),
    },
  }),
  // No log here: a source does not wait for its consumer, so regrouping may interleave their side effects otherwise.
  'StreamK, over sources that take time': monadErrorLaws({
    F: StreamK,
    observe: notifications,
    effects: { none: () => StreamK.lift(from(eventually([]))), one: (n) => StreamK.lift(from(eventually([n]))) },
    manyValued: {
      many: (n) => StreamK.lift(from(eventually([n, n + 1]))),
      manyAtOnce: (n) => StreamK.lift(of(n, n + 1)),
      valueThenError: (n) =>
        StreamK.lift(
          concat(
            of(n),
            throwError(() => n),
          ),
        ),
    },
  }),
  'a validation, which is only an Applicative': applicativeLaws({
    F: Checked,
    observe: unchecked,
    effects: { invalid: (n) => checked(E.left([n])) },
  }),
  'a bare Functor': functorLaws({
    F: makeFunctor({ URI: ArrayK.URI, map: ArrayK.map }),
    observe: ArrayK.fix,
    effects: { upTo: (n) => ArrayK.lift(RA.makeBy(n, String)) },
  }),
}

test.each(Object.entries(suites))('the laws of its class hold for %s', async (_, laws) => {
  expect((await checkLaws(laws)).failures.join('\n')).toBe('')
})
