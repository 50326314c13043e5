import type { MonadError } from '@polyfx/monad-error'
import type { U } from '../erased'
import { type Claim, stating } from './equation'

const { law, exact, apart, derivation, uncancelled } = stating<MonadError<U>>('MonadError')

export const monadErrorEquations: Claim[] = [
  apart('a failure is not a success', ({ F, e }) => [F.throwError(e), F.of(e)]),
  law('a failure skips chain', ({ F, e, k }) => [F.chain(F.throwError(e), k), F.throwError(e)]),
  law('a failure skips map', ({ F, e, f }) => [F.map(F.throwError(e), f), F.throwError(e)]),
  law('a handler gets that very error', ({ F, e, k }) => [F.handleErrorWith(F.throwError(e), k), k(e)]),
  law('a success skips the handler', ({ F, a, k }) => [F.handleErrorWith(F.of(a), k), F.of(a)]),
  exact('rethrowing changes nothing', ({ F, fa }) => [F.handleErrorWith(fa, F.throwError), fa]),
  law('handlers associate', ({ F, fa, k, h }) => [
    F.handleErrorWith(F.handleErrorWith(fa, k), h),
    F.handleErrorWith(fa, (x) => F.handleErrorWith(k(x), h)),
  ]),
  law('attempt gives a Left or a Right', ({ F, a, e, left, right }) => [
    F.tupled(F.attempt(F.throwError(e)), F.attempt(F.of(a))),
    F.of([left(e), right(a)]),
  ]),
  law('attempt then fromEither changes nothing', ({ F, fa }) => [F.chain(F.attempt(fa), F.fromEither), fa]),
  law('redeemWith does not catch its own success branch', ({ F, a, e, k }) => [
    F.redeemWith(F.of(a), k, () => F.throwError(e)),
    F.throwError(e),
  ]),
  law('catch in fx is handleErrorWith', ({ F, sa, sk }) => [
    F.fx(function* ($) {
      try {
        return yield* $(sa)
      } catch (error) {
        return yield* $(sk(error))
      }
    }),
    F.handleErrorWith(sa, sk),
  ]),
  law('a throw in fx is a failure', ({ F, sa, e }) => [
    F.fx(function* ($) {
      yield* $(sa)
      throw e
    }),
    F.chain(sa, () => F.throwError(e)),
  ]),
  law('a failure ends forever', ({ F, e }) => [F.forever(F.throwError(e)), F.throwError(e)]),

  derivation('attempt', ({ F, derived, fa }) => [F.attempt(fa), derived.attempt(fa)]),
  derivation('fromEither', ({ F, derived, flag, a, e, left, right }) => [
    F.fromEither(flag ? left(e) : right(a)),
    derived.fromEither(flag ? left(e) : right(a)),
  ]),
  derivation('handleError', ({ F, derived, fa, f }) => [F.handleError(fa, f), derived.handleError(fa, f)]),
  derivation('mapError', ({ F, derived, fa, e }) => [F.mapError(fa, () => e), derived.mapError(fa, () => e)]),
  // Under a cancel it also reports the error, which `MonadError` alone cannot do.
  uncancelled('onError matches its derivation', ({ F, derived, fa, k }) => [F.onError(fa, k), derived.onError(fa, k)]),
  derivation('ensure', ({ F, derived, fa, flag, e }) => [
    F.ensure(
      fa,
      () => flag,
      () => e,
    ),
    derived.ensure(
      fa,
      () => flag,
      () => e,
    ),
  ]),
  derivation('redeem', ({ F, derived, fa, f, g }) => [F.redeem(fa, f, g), derived.redeem(fa, f, g)]),
  derivation('redeemWith', ({ F, derived, fa, k, h }) => [F.redeemWith(fa, k, h), derived.redeemWith(fa, k, h)]),
]
