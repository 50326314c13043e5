import { guardsOf, type Kind, recordOf, type ValuesOf } from '@polyfx/functor'
import { isEither, left, notAnEither, right } from '@polyfx/monad'
import type { Bracket, MonadError } from '@polyfx/monad-error'
import type { Either } from 'fp-ts/Either'
import type { NonEmptyArray } from 'fp-ts/NonEmptyArray'
import { type Boundary, unlessEscaped } from './raised'

/**
 * A function that stops the work with an expected error of type `E`, which the caller must handle.
 *
 * A function that takes a `Raise` says in its signature what it can raise, and to raise anything else is a compile
 * error. A function that raises less fits where more is allowed. `withRaise`, `catchRaise` and `withRaiseAll` supply
 * one. `raise(error)` is an effect, so nothing happens until it is bound or returned.
 *
 * Until it reaches the `withRaise` that it came from, a raise is a failure like any other:
 *
 * - A release is told `Failed`, so a transaction rolls back. Put `withRaise` around the transaction, not inside it.
 * - `race` and the `par…` functions stop at the first raise, and cancel the rest. A second one that comes anyway goes
 *   to `reportError`, as does the raise of a fiber that is never joined.
 * - A stream ends at a raise, and closes what it opened.
 * - `retry` tries again. To give up on a raise, use `schedule.untilInput(isRaised)`.
 * - `catch`, `handleError`, `mapError` and every other handler get a `Raised` wrapper, whose `error` is what was
 *   raised. A handler of all failures should rethrow those that pass `isRaised`.
 *
 * A `raise` works only while its `withRaise` runs. If it is kept for later, or used by a fiber that lives longer, it
 * fails with a `RaiseEscapedError`.
 */
export interface Raise<F, in E> {
  /** An effect that raises `error`, which can be any value. It never waits, and a pending cancel does not stop it. */
  (error: E): Kind<F, never>
  /** An effect that raises the error of a `Left`, or returns the value of a `Right`. Never waits. */
  readonly either: <A>(either: Either<E, A>) => Kind<F, A>
  /**
   * Runs `fa`, and then raises the error of its `Left`, or returns the value of its `Right`. A failure or a cancel of
   * `fa` passes through, as in `map`.
   */
  readonly right: <A>(fa: Kind<F, Either<E, A>>) => Kind<F, A>
}

/** The `raise` that `withRaiseAll` supplies, which can also gather several errors. */
export interface RaiseAll<F, in E> extends Raise<F, E> {
  /**
   * Runs an array or a record of effects in order, and goes on after one has raised.
   *
   * If none raised, it returns their results in the same shape. Otherwise it raises all their errors, in order, with
   * those of a nested `all` among them. Any other failure, or a cancel, stops it at once.
   */
  readonly all: <const T extends { readonly [K in keyof T]: Kind<F, unknown> } | ReadonlyArray<Kind<F, unknown>>>(
    fas: T,
  ) => Kind<F, ValuesOf<T>>
}

/** An effect's value, or else the errors that it raised. */
type Attempted<A> = Either<NonEmptyArray<unknown>, A>

/** The members of `Bracket`, which `F` has only if it can be cancelled. */
export const cancellation = <F>(F: MonadError<F>): Partial<Bracket<F>> => F as Partial<Bracket<F>>

/** `chain`, for an `f` that only succeeds or fails. It is masked, so that a pending cancel cannot drop the result. */
function conclude<F, A, B>(F: MonadError<F>, fa: Kind<F, A>, f: (a: A) => Kind<F, B>): Kind<F, B> {
  return cancellation(F).uncancellable?.((poll) => F.chain(poll(fa), f)) ?? F.chain(fa, f)
}

// Whether the `withRaise` has ended is asked when the effect is run, which may be long after it was built.
const raising = <F>(F: MonadError<F>, boundary: Boundary, errors: NonEmptyArray<unknown>): Kind<F, never> =>
  F.mapError(F.throwError(boundary.carrying(errors)), unlessEscaped)

/** The `raise` that leads to `boundary`. */
export function makeRaise<F>(F: MonadError<F>, boundary: Boundary): Raise<F, unknown> {
  const raise = (error: unknown): Kind<F, never> => raising(F, boundary, [error])
  const unwrap = <A>(where: string, either: Either<unknown, A>): Kind<F, A> => {
    if (!isEither(either)) return F.throwError(notAnEither(where, either))
    return either._tag === 'Left' ? raise(either.left) : F.of(either.right)
  }
  raise.either = <A>(either: Either<unknown, A>): Kind<F, A> => unwrap('raise.either', either)
  raise.right = <A>(fa: Kind<F, Either<unknown, A>>): Kind<F, A> =>
    conclude(F, F.isEffect(fa) ? fa : guardsOf(F).badEffect('raise.right', fa)!, (e) => unwrap('raise.right', e))
  return raise
}

/** The same, with `all`. */
export function makeRaiseAll<F>(F: MonadError<F>, boundary: Boundary): RaiseAll<F, unknown> {
  const attempt = (fa: Kind<F, unknown>): Kind<F, Attempted<unknown>> =>
    F.handleErrorWith(F.map(fa, right), (failure) => {
      const errors = boundary.claim(failure)
      return errors ? F.of(left(errors)) : F.throwError(failure)
    })

  const gather = (fas: ReadonlyArray<Kind<F, unknown>>): Kind<F, unknown[]> =>
    conclude(F, F.traverse(fas, attempt), (results) => {
      const errors = results.flatMap((result) => (result._tag === 'Left' ? result.left : []))
      return errors.length > 0
        ? raising(F, boundary, errors as NonEmptyArray<unknown>)
        : F.of(results.flatMap((result) => (result._tag === 'Right' ? [result.right] : [])))
    })

  const gatherRecord = (keys: string[], fas: Kind<F, unknown>[]): Kind<F, unknown> =>
    F.map(gather(fas), (values) => recordOf(keys, values))

  const { badEffects, badRecord } = guardsOf(F)
  const all = (fas: Kind<F, unknown>[] | Record<string, Kind<F, unknown>>): Kind<F, unknown> =>
    Array.isArray(fas)
      ? (badEffects('raise.all', fas) ?? gather(fas))
      : (badRecord('raise.all', fas) ?? gatherRecord(Object.keys(fas), Object.values(fas)))
  // The shape of the result follows the shape of the input, which the compiler cannot track through a loop.
  return Object.assign(makeRaise(F, boundary), { all: all as RaiseAll<F, unknown>['all'] })
}
