import { guardsOf, type Kind, notAnEffect, requireInstance } from '@polyfx/functor'
import { left, right } from '@polyfx/monad'
import type { MonadError } from '@polyfx/monad-error'
import { currentFiber } from '@polyfx/runtime'
import type { Either, Left } from 'fp-ts/Either'
import type { NonEmptyArray } from 'fp-ts/NonEmptyArray'
import { cancellation, makeRaise, makeRaiseAll, type Raise, type RaiseAll } from './raise'
import { Boundary, unlessEscaped } from './raised'

/** The failure for a callback that is no function, if it is not. Throws if `F` is no `MonadError`. */
function badArguments<F>(where: string, F: MonadError<F>, ...callbacks: unknown[]): Kind<F, never> | undefined {
  requireInstance(where, F, 'MonadError')
  const index = callbacks.findIndex((callback) => typeof callback !== 'function')
  return index < 0 ? undefined : guardsOf(F).badFunction(where, callbacks[index])
}

function call<F, A, B>(where: string, F: MonadError<F>, callback: (a: A) => Kind<F, B>, a: A): Kind<F, B> {
  const result = callback(a)
  return F.isEffect(result) ? result : F.throwError(notAnEffect(where, F.URI, callback, result))
}

/** Runs `body` inside a fresh boundary. No `chain` follows it, which a pending cancel could make drop the result. */
function bounded<F, R, A, B, C>(
  where: string,
  F: MonadError<F>,
  make: (F: MonadError<F>, boundary: Boundary) => R,
  body: (raise: R) => Kind<F, A>,
  onValue: (a: A) => B,
  onRaise: (errors: NonEmptyArray<unknown>) => Kind<F, C>,
): Kind<F, B | C> {
  return F.chain(F.unit, () => {
    const boundary = new Boundary()
    const close = (): void => void (boundary.open = false)
    const started = F.chain(F.of(make(F, boundary)), (raise) => call(where, F, body, raise))
    const watched = cancellation(F).onCancel?.(started, F.map(F.unit, close)) ?? started
    return F.handleErrorWith(
      F.map(watched, (a) => (close(), onValue(a))),
      (failure) => {
        close()
        const errors = boundary.claim(failure)
        return errors ? onRaise(errors) : F.throwError(unlessEscaped(failure))
      },
    )
  })
}

/**
 * Runs `body`, and gives a `Right` of its result or a `Left` of what it raised. Name the errors in the type of
 * `raise`. Other failures, and the raises of an outer `withRaise`, pass through, and a cancel stays a cancel.
 */
export function withRaise<F, A, E = never>(
  F: MonadError<F>,
  body: (raise: Raise<F, E>) => Kind<F, A>,
): Kind<F, Either<E, A>> {
  return (
    badArguments('withRaise', F, body) ??
    bounded('withRaise', F, makeRaise<F>, body, right, (errors) => F.of(left(errors[0] as E)))
  )
}

/**
 * Like `withRaise`, for a validation: `raise.all` goes on after an error, and the `Left` holds every one, in order.
 * Other failures pass through, and a cancel stays a cancel.
 */
export function withRaiseAll<F, A, E = never>(
  F: MonadError<F>,
  body: (raise: RaiseAll<F, E>) => Kind<F, A>,
): Kind<F, Either<NonEmptyArray<E>, A>> {
  return (
    badArguments('withRaiseAll', F, body) ??
    bounded('withRaiseAll', F, makeRaiseAll<F>, body, right, (errors) => F.of(left(errors.slice() as NonEmptyArray<E>)))
  )
}

/**
 * Like `withRaise`, but goes on with the effect that `handler` makes of the error, after the finalizers of `body`. To
 * handle one kind only, hand the rest to an outer `raise`. Other failures skip `handler`, and a cancel treats it as
 * that of `handleErrorWith`.
 */
export function catchRaise<F, A, B = A, E = never>(
  F: MonadError<F>,
  body: (raise: Raise<F, E>) => Kind<F, A>,
  handler: (error: NoInfer<E>) => Kind<F, B>,
): Kind<F, A | B> {
  const onRaise = (errors: NonEmptyArray<unknown>): Kind<F, B> => call('catchRaise', F, handler, errors[0] as E)
  return badArguments('catchRaise', F, body, handler) ?? bounded('catchRaise', F, makeRaise<F>, body, (a) => a, onRaise)
}

/**
 * `catchRaise(F, body, F.throwError)`, for the whole of one run, and to be run once. Its boundary ends with the main
 * fiber, which spares the steps that would close it.
 */
export function raisingRun<F, A>(F: MonadError<F>, body: (raise: Raise<F, unknown>) => Kind<F, A>): Kind<F, A> {
  const boundary = new Boundary()
  const started = F.chain(F.unit, () => {
    boundary.fiber = currentFiber()
    return body(makeRaise(F, boundary))
  })
  return F.handleErrorWith(started, (failure) => {
    const errors = boundary.claim(failure)
    return F.throwError(errors ? errors[0] : unlessEscaped(failure))
  })
}

/** A `raise` for work that may be run any number of times, and what tells its raises from other failures. */
export interface StandingRaise<F, E> {
  readonly raise: Raise<F, E>
  /** A `Left` of what `failure` carries, if it is a raise of this one. */
  readonly claim: (failure: unknown) => Left<E> | undefined
  /** Gives that `Left`, and throws any other failure on. */
  readonly caught: (failure: unknown) => Kind<F, Either<E, never>>
}

/** Makes one. Its boundary never ends. */
export function standingRaise<F, E>(F: MonadError<F>): StandingRaise<F, E> {
  const boundary = new Boundary()
  const claim = (failure: unknown): Left<E> | undefined => {
    const errors = boundary.claim(failure)
    return errors && { _tag: 'Left', left: errors[0] as E }
  }
  const caught = (failure: unknown): Kind<F, Either<E, never>> => {
    const raised = claim(failure)
    return raised ? F.of(raised) : F.throwError(unlessEscaped(failure))
  }
  return { raise: makeRaise(F, boundary), claim, caught }
}
