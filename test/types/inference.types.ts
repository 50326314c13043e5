// Checked by the compiler, and never run.
import { expectTypeOf } from 'expect-type'
import * as E from 'fp-ts/Either'
import { pipe } from 'fp-ts/function'
import {
  type Binder,
  type Bracket,
  type Concurrent,
  type Fiber,
  type Kind,
  type Monad,
  type Outcome,
  pipeable,
  type Step,
} from 'polyfx'
import { IO } from 'polyfx/io'
import { PromiseK } from 'polyfx/promise'
import { ObservableK, toObservable } from 'polyfx/rxjs'
import type { Observable } from 'rxjs'

interface Github<F> {
  stars(repo: string): Kind<F, number>
}

const totalStars = <F>(F: Concurrent<F>, github: Github<F>, repos: string[]) =>
  F.fx(function* ($) {
    const one = (repo: string) => F.timeout(github.stars(repo), 2000)
    const stars = yield* $(F.parTraverse(repos, one, { concurrency: 8 }))
    return stars.reduce((a, b) => a + b, 0)
  })

declare const liveGithub: <F>(F: Concurrent<F>) => Github<F>

expectTypeOf(totalStars(IO, liveGithub(IO), [])).toEqualTypeOf<IO<number>>()
expectTypeOf(PromiseK.runPromise(totalStars(PromiseK, liveGithub(PromiseK), []))).toEqualTypeOf<Promise<number>>()
expectTypeOf(toObservable(ObservableK, totalStars(ObservableK, liveGithub(ObservableK), []))).toEqualTypeOf<
  Observable<number>
>()

const branches = <F>(F: Concurrent<F>, ok: boolean) =>
  F.struct({
    conditional: ok ? F.of(1) : F.throwError('no'),
    inChain: F.chain(F.of(1), (n) => (n > 0 ? F.of('yes') : F.throwError('no'))),
    recovered: F.handleError(F.of(1), String),
    raced: F.race(F.of(1), F.of('a'), F.never),
    tuple: F.parTupled(F.of(1), F.of('a')),
    record: F.parStruct({ n: F.of(1) }),
    narrowed: F.ensure(
      F.of<string | null>('a'),
      (s) => s !== null,
      () => 'null',
    ),
    attempted: F.attempt(F.of(1)),
    fallback: F.timeoutTo(F.of(1), 1, F.of(null)),
    promised: F.effect(async ({ signal }) => signal.aborted),
    fiber: F.fork(F.of(1)),
    released: F.bracketCase(
      F.of('file'),
      (file) => F.of(file.length),
      (file, outcome) => F.of([file, outcome._tag]),
    ),
  })

expectTypeOf(IO.unsafeRunSync(branches(IO, true))).toEqualTypeOf<{
  conditional: number
  inChain: string
  recovered: number | string
  raced: number | string
  tuple: [number, string]
  record: { n: number }
  narrowed: string
  attempted: E.Either<unknown, number>
  fallback: number | null
  promised: boolean
  fiber: Fiber<'polyfx/IO', number>
  released: number
}>()

const choice = <F>(F: Monad<F>, ready: boolean) =>
  F.fx(function* ($) {
    return yield* $(ready ? F.of(1) : F.of('no'))
  })
expectTypeOf(choice(IO, true)).toEqualTypeOf<IO<number | string>>()

const looped = IO.tailRecM(0, (n) => IO.of(n < 9 ? E.left(n + 1) : E.right(String(n))))
expectTypeOf(looped).toEqualTypeOf<IO<string>>()

expectTypeOf(IO.runOutcome(IO.of(Promise.resolve(1)))).toEqualTypeOf<Promise<Outcome<Promise<number>>>>()
expectTypeOf(IO.runPromise(IO.of(Promise.resolve(1)))).toEqualTypeOf<Promise<number>>()

declare const parse: (text: string) => E.Either<{ _tag: 'BadText' }, number>
declare const load: <F>(F: Monad<F>, id: number) => Kind<F, E.Either<{ _tag: 'Missing' }, string>>

const typedErrors = <F>(F: Bracket<F>) =>
  F.fxEither(function* ($) {
    const text = yield* $.bracket(F.of('1'), () => F.unit)
    const id = yield* $.either(parse(text))
    if (id < 0) return yield* $.either(E.left('negative' as const))
    return yield* $.right(load(F, id))
  })

expectTypeOf(typedErrors(IO)).toEqualTypeOf<
  IO<E.Either<{ _tag: 'BadText' } | { _tag: 'Missing' } | 'negative', string>>
>()

function* helper<F>(F: Monad<F>, $: Binder<F>): Generator<Step<F>, number> {
  return yield* $(F.of(1))
}

const neverLeft = IO.fxEither(function* ($) {
  return yield* helper(IO, $)
})
expectTypeOf(neverLeft).toEqualTypeOf<IO<E.Either<never, number>>>()

const piped = <F>(F: Concurrent<F>) => {
  const P = pipeable(F)
  return pipe(
    ['a', 'b'],
    P.parTraverse((name) => F.of(name.length), { concurrency: 2 }),
    P.map((lengths) => lengths.length),
    P.tap((n) => F.sleep(n)),
    P.timeoutTo(10, F.of('late')),
    P.tupled(F.of(true)),
    P.attempt,
  )
}
expectTypeOf(piped(IO)).toEqualTypeOf<IO<E.Either<unknown, [number | string, boolean]>>>()

export function branchesOfTwoTypes<F>(F: Monad<F>, flag: Kind<F, boolean>) {
  // @ts-expect-error -- one type is inferred for both branches
  F.chain(flag, (yes) => (yes ? F.of(1) : F.of('one')))
  const named = F.chain(flag, (yes): Kind<F, number | string> => (yes ? F.of(1) : F.of('one')))
  const block = F.fx(function* ($) {
    return (yield* $(flag)) ? yield* $(F.of(1)) : yield* $(F.of('one'))
  })
  return [named, block] satisfies Array<Kind<F, number | string>>
}
