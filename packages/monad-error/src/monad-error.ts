import type { Kind } from '@polyfx/functor'
import type { Monad } from '@polyfx/monad'
import type { Either } from 'fp-ts/Either'

/**
 * Effects that can fail with an `E`, and recover. Cancellation is not a failure: no handler sees it.
 *
 * - A failure skips `chain`: `chain(throwError(e), f) ≡ throwError(e)`
 * - A handler gets that very error: `handleErrorWith(throwError(e), f) ≡ f(e)`
 * - A success skips the handler: `handleErrorWith(of(a), f) ≡ of(a)`
 * - Rethrowing changes nothing: `handleErrorWith(fa, throwError) ≡ fa`
 */
export interface MonadError<F, E = unknown> extends Monad<F> {
  /** Fails with `error`, untouched. */
  readonly throwError: (error: E) => Kind<F, never>
  /**
   * If `fa` fails, runs the effect that `f` makes of the error. With a cancel pending, that effect starts only if
   * it is a plain `of` or `throwError`.
   */
  readonly handleErrorWith: <A, B = A>(fa: Kind<F, A>, f: (error: E) => Kind<F, B>) => Kind<F, A | B>
  /** If `fa` fails, succeeds with what `f` makes of the error. A cancel skips `f`. */
  readonly handleError: <A, B = A>(fa: Kind<F, A>, f: (error: E) => B) => Kind<F, A | B>
  /** Turns a failure into a `Left` and a success into a `Right`. A cancel stays a cancel. */
  readonly attempt: <A>(fa: Kind<F, A>) => Kind<F, Either<E, A>>
  /** Fails with a `Left` and succeeds with a `Right`. Never waits. */
  readonly fromEither: <A>(either: Either<E, A>) => Kind<F, A>
  /** If `fa` fails, fails with what `f` makes of the error. A cancel skips `f`. */
  readonly mapError: <A>(fa: Kind<F, A>, f: (error: E) => E) => Kind<F, A>
  /**
   * If `fa` fails, runs `f` and fails with the same error, or with `f`'s if that fails too. A cancel skips `f`, and if
   * `fa` has failed by then, its error is reported.
   */
  readonly onError: <A>(fa: Kind<F, A>, f: (error: E) => Kind<F, unknown>) => Kind<F, A>
  /** Fails with `onFalse(a)` unless the result passes `predicate`. Fails and is cancelled like `chain`. */
  readonly ensure: {
    <A, B extends A>(fa: Kind<F, A>, predicate: (a: A) => a is B, onFalse: (a: A) => E): Kind<F, B>
    <A>(fa: Kind<F, A>, predicate: (a: A) => boolean, onFalse: (a: A) => E): Kind<F, A>
  }
  /** Makes a value of either ending. `onFailure` does not see a throw in `onSuccess`. A cancel skips both. */
  readonly redeem: <A, B, C = B>(fa: Kind<F, A>, onFailure: (error: E) => B, onSuccess: (a: A) => C) => Kind<F, B | C>
  /** Goes on from either ending. `onFailure` does not see a failure of `onSuccess`. A cancel skips both. */
  readonly redeemWith: <A, B, C = B>(
    fa: Kind<F, A>,
    onFailure: (error: E) => Kind<F, B>,
    onSuccess: (a: A) => Kind<F, C>,
  ) => Kind<F, B | C>
}

/** The names of `MonadError`'s primitives. */
export type MonadErrorPrimitive = 'URI' | 'of' | 'chain' | 'throwError' | 'handleErrorWith'
