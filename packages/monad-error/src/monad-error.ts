import type { Kind } from '@polyfx/functor'
import type { Monad } from '@polyfx/monad'
import type { Either } from 'fp-ts/Either'

/**
 * The typeclass of effects that can fail, and recover from a failure.
 *
 * It adds `throwError` and the handlers to {@link Monad}. Ask for it when you fail or handle a failure, and have
 * nothing to clean up. A failure works as an exception does: the error is never wrapped, and its type `E` is `unknown`
 * on every interpreter. For errors with types, use `withRaise`, from `polyfx/std`. A cancel is no failure, so no
 * handler sees it.
 *
 * Its main laws: a failure skips later steps, `chain(throwError(e), f) ≡ throwError(e)`; a handler gets that very
 * error, `handleErrorWith(throwError(e), f) ≡ f(e)`; and a success skips it, `handleErrorWith(of(a), f) ≡ of(a)`.
 */
export interface MonadError<F, E = unknown> extends Monad<F> {
  /** An effect that fails with `error`, which can be any value. */
  readonly throwError: (error: E) => Kind<F, never>
  /**
   * Runs `fa`, and if that fails, the effect that `f` returns for the error.
   *
   * `f` sees every failure, a thrown bug as well as a raise, so pass on with `throwError` what you do not expect. It is
   * not called for a cancel. If `fa` fails after a cancel has been requested, `f` is called, but its effect runs only
   * if it is a plain `of` or `throwError`.
   *
   * @example
   * ```ts
   * import { TimeoutError } from 'polyfx'
   * import { IO } from 'polyfx/io'
   *
   * const livePrice = IO.timeout(IO.as(IO.sleep(60_000), 12), 10)
   * const cachedPrice = IO.effect(async () => 11)
   *
   * const price = IO.handleErrorWith(livePrice, (error) =>
   *   error instanceof TimeoutError ? cachedPrice : IO.throwError(error),
   * )
   *
   * console.log(await IO.runPromise(price)) // => 11
   * ```
   */
  readonly handleErrorWith: <A, B = A>(fa: Kind<F, A>, f: (error: E) => Kind<F, B>) => Kind<F, A | B>
  /** Runs `fa`, and if that fails, gives the value that `f` returns for the error. `f` is not called for a cancel. */
  readonly handleError: <A, B = A>(fa: Kind<F, A>, f: (error: E) => B) => Kind<F, A | B>
  /** Runs `fa`, and gives a `Right` of its result or a `Left` of its error. A cancel stays a cancel. */
  readonly attempt: <A>(fa: Kind<F, A>) => Kind<F, Either<E, A>>
  /** Fails with the error of a `Left`, or gives the value of a `Right`. It undoes `attempt`, and never waits. */
  readonly fromEither: <A>(either: Either<E, A>) => Kind<F, A>
  /** Runs `fa`, and if that fails, fails with what `f` returns for the error. `f` is not called for a cancel. */
  readonly mapError: <A>(fa: Kind<F, A>, f: (error: E) => E) => Kind<F, A>
  /**
   * Runs `fa`, and if that fails, runs the effect that `f` returns and then fails with the same error.
   *
   * If that effect fails too, its error is the result. `f` is not called for a cancel. If a cancel keeps its effect
   * from running to the end, the error of `fa` goes to `reportError`.
   */
  readonly onError: <A>(fa: Kind<F, A>, f: (error: E) => Kind<F, unknown>) => Kind<F, A>
  /**
   * Runs `fa`, and fails with `onFalse(a)` unless its result passes `predicate`.
   *
   * It fails and is cancelled like `chain`. A `predicate` that is a type guard narrows the result.
   */
  readonly ensure: {
    <A, B extends A>(fa: Kind<F, A>, predicate: (a: A) => a is B, onFalse: (a: A) => E): Kind<F, B>
    <A>(fa: Kind<F, A>, predicate: (a: A) => boolean, onFalse: (a: A) => E): Kind<F, A>
  }
  /**
   * Runs `fa`, and gives what `onFailure` returns for its error, or `onSuccess` for its result.
   *
   * `onFailure` does not see a throw in `onSuccess`. Neither is called for a cancel.
   */
  readonly redeem: <A, B, C = B>(fa: Kind<F, A>, onFailure: (error: E) => B, onSuccess: (a: A) => C) => Kind<F, B | C>
  /**
   * Runs `fa`, and then the effect that `onFailure` returns for its error, or `onSuccess` for its result.
   *
   * `onFailure` does not see a failure of the effect of `onSuccess`. Once a cancel has been requested, neither is
   * called.
   */
  readonly redeemWith: <A, B, C = B>(
    fa: Kind<F, A>,
    onFailure: (error: E) => Kind<F, B>,
    onSuccess: (a: A) => Kind<F, C>,
  ) => Kind<F, B | C>
}

/** The names of the members that `makeMonadError` needs. */
export type MonadErrorPrimitive = 'URI' | 'of' | 'chain' | 'throwError' | 'handleErrorWith'
