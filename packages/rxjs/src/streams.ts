import type { Concurrent } from '@polyfx/concurrent'
import type { ConcurrentEffect } from '@polyfx/effect'
import { requireInstance } from '@polyfx/functor'
import { expected, limit, oneOf, openOptionsError } from '@polyfx/kernel'
import { type Emitter, Stream } from '@polyfx/stream'
import { isObservable, type Observable, takeWhile } from 'rxjs'
import { emitting } from './interop'

/** What `streamFromObservable` does with values that come sooner than they are asked for. */
export interface ObservableBufferOptions {
  /** How many may wait: a whole number from 1 up, or `Infinity`. */
  readonly capacity: number
  /** What one more does. `'fail'` unsubscribes, and gives a `BufferFullError` after the values that wait. */
  readonly whenFull: 'fail' | 'dropOldest' | 'dropNewest'
}

/**
 * A cold Observable that runs `stream` for each subscriber, as fast as that gives items. It completes or errors once
 * the stream is closed. Unsubscribing cancels the run; a failure that comes after that is reported.
 */
export function streamToObservable<F, A>(F: ConcurrentEffect<F>, stream: Stream<F, A>): Observable<A> {
  const where = 'streamToObservable'
  requireInstance(where, F, 'ConcurrentEffect')
  return emitting(F, (emit) => {
    if (stream?._URI !== `polyfx/Stream<${String(F.URI)}>`)
      throw expected(where, `a Stream of ${String(F.URI)}`, stream)
    return stream.takeWhile(emit).drain()
  })
}

/**
 * Subscribes to `source` for each run, and unsubscribes when that is closed. An Observable cannot be held back, so
 * `options` say how many values may wait, and what happens to one more. Its error comes after the values that wait,
 * and is reported if the stream is closed first.
 */
export function streamFromObservable<F, A>(
  F: Concurrent<F>,
  source: Observable<A>,
  options: ObservableBufferOptions,
): Stream<F, A> {
  const where = 'streamFromObservable'
  requireInstance(where, F, 'Concurrent')
  const rules = { whenFull: oneOf('fail', 'dropOldest', 'dropNewest'), capacity: limit(1) }
  const like = "options like { capacity, whenFull: 'fail' | 'dropOldest' | 'dropNewest' }"
  const error = isObservable(source)
    ? openOptionsError(where, options, rules, like)
    : expected(where, 'an Observable', source)
  if (error) return Stream.lift(F, F.throwError(error))
  const subscribe = ({ push, end, fail }: Emitter<A>): (() => void) => {
    // An operator also stops a source that is emitting within `subscribe`.
    const subscription = source.pipe(takeWhile(push)).subscribe({ error: fail, complete: end })
    return () => subscription.unsubscribe()
  }
  return Stream.fromCallback(F, subscribe, { capacity: options.capacity, whenFull: options.whenFull })
}
