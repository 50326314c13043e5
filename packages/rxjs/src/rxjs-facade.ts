import type { ConcurrentEffect } from '@polyfx/effect'
import { type Caller, checkedBody, type Facade, lazyCall, takesNoSignal, untyped, type Wanted } from '@polyfx/facade'
import { requireInstance } from '@polyfx/functor'
import { quote } from '@polyfx/kernel'
import { isObservable, type Observable, takeLast, throwIfEmpty } from 'rxjs'
import { emitting, fromObservable, toObservable } from './interop'

/** A caller who uses RxJS. */
export interface RxjsCaller extends Caller {
  readonly One: Observable<this['A']>
  readonly Many: Observable<this['A']>
  readonly Held: Observable<this['A']>
  readonly Options: []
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
 * The facade for RxJS. Each subscription is a run, and a raise errors with the error itself, as any failure does.
 * Unsubscribing cancels; the clean-up goes on behind, and a failure after that is reported. `held` emits once and holds
 * until then, so its release is told `Cancelled`. A callback's Observable must complete, and its last value is the
 * result. A cancel unsubscribes from it, and cannot wait for a Promise that it wraps. Throws a `TypeError` on a bad `F`.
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
