import type { ConcurrentEffect } from '@polyfx/effect'
import { type Caller, checkedBody, type Facade, lazyCall, takesNoSignal, untyped, type Wanted } from '@polyfx/facade'
import { requireInstance } from '@polyfx/functor'
import { quote } from '@polyfx/kernel'
import { isObservable, type Observable, takeLast, throwIfEmpty } from 'rxjs'
import { emitting, fromObservable, toObservable } from './interop'

/** The types that {@link rxjsFacade} gives to a caller who uses RxJS. */
export interface RxjsCaller extends Caller {
  /** Emits the result, and completes. */
  readonly One: Observable<this['A']>
  /** Emits each item, as fast as the stream gives them. */
  readonly Many: Observable<this['A']>
  /** Emits the value once, and holds it until it is unsubscribed from. */
  readonly Held: Observable<this['A']>
  /** There are none: the caller cancels by unsubscribing. */
  readonly Options: []
  /** Returns an Observable that completes, and whose last value is the result. */
  readonly Callback: (...args: Extract<this['Args'], unknown[]>) => Observable<this['A']>
}

const where = 'rxjsFacade'

const wanted: Wanted = { where, name: 'an Observable', advice: 'Make one with of or defer.' }

/** To stop at the first value would cut short the rest of a callback's work, and hide its failure. */
const lastOf = (source: Observable<unknown>, callback: unknown): Observable<unknown> =>
  source.pipe(
    takeLast(1),
    throwIfEmpty(() => {
      const problem =
        "a callback's Observable completed without a value. If it has none, add defaultIfEmpty(undefined)."
      return new TypeError(`${where}: ${problem}${quote(callback)}`)
    }),
  )

/**
 * The {@link Facade} for callers who use RxJS, whose methods return Observables.
 *
 * Each subscription is a run. A raise errors with the error itself, as any failure does. Unsubscribing cancels, but
 * cannot wait for the clean-up, and a failure after that goes to `reportError`. So under `switchMap` a call can begin
 * while the last one still holds its lock: use `concatMap` there, or put the calls in line with a `Semaphore`.
 *
 * - `many` emits as fast as the stream gives items. The stream can close, at its end or on unsubscribing, while the
 *   caller still works on an item.
 * - `held` emits once, and holds until it is unsubscribed from, so its release is always told `Cancelled`.
 *   `firstValueFrom(held.pipe(switchMap(work)))` releases after the work. If a linked fiber fails, it errors at once.
 * - A callback's Observable must give a value and complete, so end a `BehaviorSubject` with `take(1)`. Its last value
 *   is the result. A cancel unsubscribes from it, but a Promise that it wraps runs on.
 * - A method that is given a signal errors with a `TypeError`.
 *
 * It throws a `TypeError` if `F` is no {@link ConcurrentEffect}.
 *
 * @example
 * ```ts
 * import type { Caller, Facade, Options } from 'polyfx/facade'
 * import { IO } from 'polyfx/io'
 * import { rxjsFacade } from 'polyfx/rxjs'
 *
 * function printer<C extends Caller, F>({ F, one }: Facade<C, F>) {
 *   const stopped = F.later(() => console.log('job stopped'))
 *   return { print: (...options: Options<C>) => one(options, () => F.onCancel(F.sleep(60_000), stopped)) }
 * }
 *
 * const subscription = printer(rxjsFacade(IO)).print().subscribe()
 * subscription.unsubscribe() // => job stopped
 * ```
 */
export function rxjsFacade<F>(F: ConcurrentEffect<F>): Facade<RxjsCaller, F> {
  requireInstance(where, F, 'ConcurrentEffect')
  const badOptions = takesNoSignal(where, 'unsubscribe')
  const call = lazyCall(F, wanted, (result, callback) =>
    isObservable(result) ? fromObservable(F, lastOf(result, callback)) : undefined,
  )
  // RxJS tears a source down before what was subscribed to for its values. The release must come after that.
  const untilUnsubscribed = F.onCancel(
    F.never,
    F.effect(() => Promise.resolve()),
  )

  return {
    F,
    one: (options, body) => {
      const effect = checkedBody(F, 'one', options, badOptions, body)
      const program = untyped(F, (raise) => effect(raise, call))
      return toObservable(F, program)
    },
    many: (options, body) => {
      const stream = checkedBody(F, 'many', options, badOptions, body)
      // A subscriber that leaves within `next` may have failed, so that is a cancel too, and no early end.
      return emitting(F, (emit) => untyped(F, (raise) => stream(raise, call).forEach((item) => (emit(item), F.unit))))
    },
    held: (options, body) => {
      const resource = checkedBody(F, 'held', options, badOptions, body)
      return emitting(F, (emit) =>
        untyped(F, (raise) => resource(raise, call).use((value) => (emit(value), untilUnsubscribed))),
      )
    },
  }
}
