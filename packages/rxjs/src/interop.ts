import type { Async, Callback } from '@polyfx/async'
import type { ConcurrentEffect, StartOptions } from '@polyfx/effect'
import { guards, type Kind, requireInstance } from '@polyfx/functor'
import { expected } from '@polyfx/kernel'
import { Outcome } from '@polyfx/monad-error'
import { first, ignoreElements, isObservable, Observable } from 'rxjs'

/**
 * Makes an Observable of an effect of any interpreter.
 *
 * It runs `fa` for each subscriber, emits the result and completes. A failure is its error, and so is the `TypeError`
 * if `fa` is no effect. Unsubscribing cancels the run, but cannot wait for the finalizers. A failure that comes after
 * that goes to `reportError`.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { toObservable } from 'polyfx/rxjs'
 * import { of, switchMap } from 'rxjs'
 *
 * function search(text: string) {
 *   const dropped = IO.later(() => console.log(`dropped ${text}`))
 *   return toObservable(IO, IO.onCancel(IO.as(IO.sleep(10), `results for ${text}`), dropped))
 * }
 *
 * of('p', 'poly').pipe(switchMap(search)).subscribe(console.log)
 * // => dropped p
 * // => results for poly
 * ```
 */
export function toObservable<F, A>(F: ConcurrentEffect<F>, fa: Kind<F, A>): Observable<A> {
  requireInstance('toObservable', F, 'ConcurrentEffect')
  const program = F.isEffect(fa) ? fa : (guards(F).badEffect('toObservable', fa) ?? fa)
  return new Observable<A>((subscriber) => {
    if (subscriber.closed) return undefined
    const emit: Callback<A> = (result) => {
      if (result._tag === 'Right') {
        subscriber.next(result.right)
        subscriber.complete()
      } else if (subscriber.closed) {
        F.unsafeRunAsync(F.reportError(result.left), () => undefined)
      } else {
        subscriber.error(result.left)
      }
    }
    const options: StartOptions = { beforeStart: (run) => subscriber.add(() => run.cancel()) }
    return F.unsafeRunAsyncCancellable(program, emit, options)
  })
}

/** Like `toObservable`, for a program that emits any number of values. `emit` says whether more are wanted. */
export const emitting = <F, A>(
  F: ConcurrentEffect<F>,
  program: (emit: (value: A) => boolean) => Kind<F, unknown>,
): Observable<A> =>
  new Observable<A>((subscriber) => {
    const emit = (value: A): boolean => (subscriber.next(value), !subscriber.closed)
    return toObservable(F, program(emit)).pipe(ignoreElements()).subscribe(subscriber)
  })

/**
 * Makes an effect that gives the first value of an Observable.
 *
 * Each run subscribes to `source`, and unsubscribes at the first value or on a cancel. It fails with the source's
 * error, with RxJS's `EmptyError` if that completes with no value, and with a `TypeError` if `source` is no Observable.
 * For all the values, use `streamFromObservable`.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { fromObservable } from 'polyfx/rxjs'
 * import { Subject } from 'rxjs'
 *
 * const clicks = new Subject<string>()
 *
 * const answer = IO.timeoutTo(fromObservable(IO, clicks), 10, IO.of('no answer'))
 *
 * console.log(await IO.runPromise(answer)) // => no answer
 * console.log(clicks.observed) // => false
 * ```
 */
export function fromObservable<F, A>(F: Async<F>, source: Observable<A>): Kind<F, A> {
  requireInstance('fromObservable', F, 'Async')
  if (!isObservable(source)) return F.throwError(expected('fromObservable', 'an Observable', source))
  return F.wait<A>((waiter) => {
    // `take(1)`, within `first`, emits before it unsubscribes. The program goes on only once the source is torn down.
    let outcome: Outcome<A> = Outcome.cancelled
    const subscription = source.pipe(first()).subscribe({
      next: (value) => (outcome = Outcome.completed(value)),
      error: (error: unknown) => (outcome = Outcome.failed(error)),
    })
    subscription.add(() => waiter.resume(outcome))
    return { cancel: () => subscription.unsubscribe() }
  })
}
