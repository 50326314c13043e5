import { expectTypeOf } from 'expect-type'
import { flow, pipe } from 'fp-ts/function'
import * as E from 'fp-ts/Either'
import * as O from 'fp-ts/Option'
import { type Async, type Concurrent, type Effect, fromFpTs, type Kind, type Monad, type MonadError } from 'polyfx'
import { IO, makeIO, type URI } from 'polyfx/io'
import { type ReaderMembers, type ReaderOver, readerT, type ReaderT, type ReaderURI } from 'polyfx/std'

type Env = { url: string }
type Reads<F> = ReaderURI<Env, F>
type Members<F> = ReaderMembers<Env, F>
declare const concurrent: Concurrent<URI>
declare const effect: Effect<URI>
const over = readerT<Env>()

// As a callback.
expectTypeOf(pipe(concurrent, readerT<Env>())).toEqualTypeOf<ReaderT<Env, URI>>()
expectTypeOf(pipe(IO, over)).toEqualTypeOf<ReaderT<Env, URI>>()
expectTypeOf([IO].map(over)).toEqualTypeOf<ReaderT<Env, URI>[]>()
expectTypeOf(flow(makeIO, over)()).toEqualTypeOf<ReaderT<Env, URI>>()
expectTypeOf(pipe(effect, over)).toEqualTypeOf<Async<Reads<URI>> & Members<URI>>()
expectTypeOf<ReturnType<ReaderOver<Env>>>().toEqualTypeOf<ReaderT<Env, unknown>>()
export const forConcurrent: <F>(F: Concurrent<F>) => ReaderT<Env, F> = over
export const forMonad: <F>(F: Monad<F>) => Monad<Reads<F>> & Members<F> = over

// Over an instance that has members of its own.
expectTypeOf(over(effect)).toEqualTypeOf<Async<Reads<URI>> & Members<URI>>()
expectTypeOf(over(fromFpTs(O.Monad))).toEqualTypeOf<Monad<Reads<'Option'>> & Members<'Option'>>()
expectTypeOf(over(fromFpTs<'Either', string>({ ...E.MonadThrow, orElse: E.orElse }))).toEqualTypeOf<
  MonadError<Reads<'Either'>, string> & Members<'Either'>
>()
// @ts-expect-error fp-ts's own instance lacks polyfx's members
over(O.Monad)

export function inGenericCode<F, E, C extends Concurrent<F>>(F: Concurrent<F>, M: MonadError<F, E>, C: C): unknown {
  const piped: ReaderT<Env, F> = pipe(F, over)
  const bounded: ReaderT<Env, F> = over(C)
  const failing: MonadError<Reads<F>, E> & Members<F> = over(M)
  // @ts-expect-error a MonadError cannot fork, and nor can its reader
  return [piped, bounded, failing, over(M).fork]
}

export function withTypeArguments<F, E>(F: Concurrent<F>, M: MonadError<F, E>, plain: Monad<F>, error: E): unknown {
  const whole: ReaderT<Env, F> = over<F>(F)
  const least: Monad<Reads<F>> & Members<F> = over<F>(plain)
  const failing: MonadError<Reads<F>, E> & Members<F> = over<F, E>(M)
  const R = over<F, E>(M)
  const caught: Kind<Reads<F>, E> = R.handleErrorWith(R.throwError(error), (e) => R.of(e))
  const S = over<F>(F)
  const block: Kind<Reads<F>, string> = S.fx(function* ($) {
    yield* $.guarantee(S.unit)
    yield* $(S.fork(S.unit))
    return (yield* $(S.ask)).url
  })
  return [whole, least, failing, caught, block]
}
