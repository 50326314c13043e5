import { guards, type Kind } from '@polyfx/functor'
import { isEither, left, type Monad, notAnEither, right } from '@polyfx/monad'
import type { Either } from 'fp-ts/Either'
import type { MonadError } from './monad-error'

type Core<F, E> = Omit<Monad<F>, 'fx' | 'fxEither'> & Pick<MonadError<F, E>, 'throwError' | 'handleErrorWith'>

/** The two operations between a failure and an `Either`. */
export function attempting<F, E>(F: Core<F, E>): Pick<MonadError<F, E>, 'attempt' | 'fromEither'> {
  const { of, map, throwError, handleErrorWith } = F
  const { badEffect, reject } = guards(F)
  const ofLeft = (error: E): Kind<F, Either<E, never>> => of(left(error))
  return {
    attempt: (fa) => badEffect('attempt', fa) ?? handleErrorWith(map(fa, right), ofLeft),
    fromEither: (either) => {
      if (!isEither(either)) return reject(notAnEither('fromEither', either))
      return either._tag === 'Left' ? throwError(either.left) : of(either.right)
    },
  }
}

type Recovery = 'handleError' | 'mapError' | 'onError' | 'ensure' | 'redeem' | 'redeemWith'

/** The operations that react to a failure, or cause one. */
export function recovery<F, E>(F: Core<F, E> & Pick<MonadError<F, E>, 'attempt'>): Pick<MonadError<F, E>, Recovery> {
  const { of, map, chain, throwError, handleErrorWith, attempt } = F
  const { badEffect, badFunction, returned } = guards(F)
  const bad = (where: string, fa: unknown, f: unknown): Kind<F, never> | undefined =>
    badEffect(where, fa) ?? badFunction(where, f)
  return {
    handleError: (fa, f) => bad('handleError', fa, f) ?? handleErrorWith(fa, (e) => of(f(e))),
    mapError: (fa, f) => bad('mapError', fa, f) ?? handleErrorWith(fa, (e) => throwError(f(e))),
    onError: (fa, f) =>
      bad('onError', fa, f) ?? handleErrorWith(fa, (e) => chain(returned('onError', f, f(e)), () => throwError(e))),
    ensure: <A>(fa: Kind<F, A>, predicate: (a: A) => boolean, onFalse: (a: A) => E) =>
      bad('ensure', fa, predicate) ??
      badFunction('ensure', onFalse) ??
      chain(fa, (a) => (predicate(a) ? of(a) : throwError(onFalse(a)))),
    redeem: (fa, onFailure, onSuccess) =>
      bad('redeem', fa, onFailure) ??
      badFunction('redeem', onSuccess) ??
      map(attempt(fa), (r) => (r._tag === 'Left' ? onFailure(r.left) : onSuccess(r.right))),
    redeemWith: <A, B, C>(fa: Kind<F, A>, onFailure: (e: E) => Kind<F, B>, onSuccess: (a: A) => Kind<F, C>) =>
      bad('redeemWith', fa, onFailure) ??
      badFunction('redeemWith', onSuccess) ??
      chain<Either<E, A>, B | C>(attempt(fa), (r) =>
        r._tag === 'Left'
          ? returned('redeemWith', onFailure, onFailure(r.left))
          : returned('redeemWith', onSuccess, onSuccess(r.right)),
      ),
  }
}
