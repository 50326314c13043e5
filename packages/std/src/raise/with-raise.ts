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
 * Runs `body` with a {@link Raise}, and returns a `Right` of its result or a `Left` of the error that it raised.
 *
 * Other failures pass through, as do the raises of an outer `withRaise`, and a cancel stays a cancel. The finalizers of
 * `body` have run by the time you get the `Left`.
 *
 * TypeScript cannot infer the error type from the calls of `raise`. Write it on the parameter, as below, or declare the
 * type of the result, as in `const order: IO<Either<'sold out', string>> = withRaise(IO, (raise) => …)`.
 *
 * For a Stream or a Resource that other code will run, use `withRaiseAround`.
 *
 * @example
 * ```ts
 * import { fn } from 'polyfx'
 * import { IO, type URI } from 'polyfx/io'
 * import { type Raise, withRaise } from 'polyfx/std'
 *
 * const buy = fn(IO, function* buy($, raise: Raise<URI, 'sold out'>, item: string) {
 *   if (item === 'tea') return yield* $(raise('sold out'))
 *   return `one ${item}`
 * })
 * const order = (item: string) => withRaise(IO, (raise: Raise<URI, 'sold out'>) => buy(raise, item))
 *
 * console.log(await IO.runPromise(order('cake'))) // => { _tag: 'Right', right: 'one cake' }
 * console.log(await IO.runPromise(order('tea'))) // => { _tag: 'Left', left: 'sold out' }
 * ```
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
 * Like {@link withRaise}, but it can gather every error and not just the first, as the validation of a form should.
 *
 * Give the checks to `raise.all`, as a record or an array of effects. It runs them in order, goes on after one has
 * raised, and can be nested. The result is a `Right` of what `body` returns, or a `Left` of an array of all the errors,
 * in order, which is never empty.
 *
 * Only `raise.all` goes on after an error: anywhere else a raise stops the work, as usual. Other failures pass through,
 * and a cancel stays a cancel.
 *
 * @example
 * ```ts
 * import { IO, type URI } from 'polyfx/io'
 * import { type Raise, type RaiseAll, withRaiseAll } from 'polyfx/std'
 *
 * const word = (raise: Raise<URI, string>, text: string) =>
 *   /^\w+$/.test(text) ? IO.of(text) : raise(`bad: ${text}`)
 *
 * const validate = (name: string, tags: string[]) =>
 *   withRaiseAll(IO, (raise: RaiseAll<URI, string>) =>
 *     raise.all({ name: word(raise, name), tags: raise.all(tags.map((tag) => word(raise, tag))) }),
 *   )
 *
 * console.log(await IO.runPromise(validate('?', ['ok', '!'])))
 * // => { _tag: 'Left', left: [ 'bad: ?', 'bad: !' ] }
 * console.log(await IO.runPromise(validate('a', ['b'])))
 * // => { _tag: 'Right', right: { name: 'a', tags: [ 'b' ] } }
 * ```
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
 * Runs `body` with a {@link Raise}, and if it raises, goes on with the effect that `handler` returns for the error.
 *
 * `handler` gets the error itself, with its type, after the finalizers of `body` have run. Other failures skip it. A
 * cancel treats it as it does the handler of `handleErrorWith`.
 *
 * - Write the error type on the parameter of `body`. It is not inferred from `handler`.
 * - To handle one kind of error, pass the others to an outer `raise`, whose type then need not name that kind.
 * - For a caller who expects a rejected Promise, use `F.throwError` as the handler.
 *
 * @example
 * ```ts
 * import { IO, type URI } from 'polyfx/io'
 * import { catchRaise, type Raise, withRaise } from 'polyfx/std'
 *
 * const buy = (raise: Raise<URI, 'sold out' | 'no credit'>, item: string): IO<string> =>
 *   raise(item === 'tea' ? 'sold out' : 'no credit')
 *
 * const order = (item: string) =>
 *   withRaise(IO, (raise: Raise<URI, 'no credit'>) =>
 *     catchRaise(
 *       IO,
 *       (inner: Raise<URI, 'sold out' | 'no credit'>) => buy(inner, item),
 *       (error) => (error === 'sold out' ? IO.of(`waiting for ${item}`) : raise(error)),
 *     ),
 *   )
 *
 * console.log(await IO.runPromise(order('tea'))) // => { _tag: 'Right', right: 'waiting for tea' }
 * console.log(await IO.runPromise(order('gold'))) // => { _tag: 'Left', left: 'no credit' }
 * ```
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
