import type { Async, Callback } from '@polyfx/async'
import type { ConcurrentEffect, StartOptions } from '@polyfx/effect'
import { guards, type Kind } from '@polyfx/functor'
import { expected } from '@polyfx/kernel'
import { Outcome } from '@polyfx/monad-error'
import { first, ignoreElements, isObservable, Observable } from 'rxjs'

/**
 * A cold Observable that runs `fa` for each subscriber, emits its value and completes. A failure is its error.
 * Unsubscribing cancels the run; a failure that comes after that is reported.
 */
export function toObservable<F, A>(F: ConcurrentEffect<F>, fa: Kind<F, A>): Observable<A> {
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
 * Subscribes to `source`, takes its first value and unsubscribes. Its error is a failure, and an empty source fails
 * with RxJS's `EmptyError`. A cancel unsubscribes.
 */
export function fromObservable<F, A>(F: Async<F>, source: Observable<A>): Kind<F, A> {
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
