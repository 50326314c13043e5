import type { Concurrent } from '@polyfx/concurrent'
import type { ConcurrentEffect } from '@polyfx/effect'
import { requireInstance } from '@polyfx/functor'
import { expected, limit, oneOf, openOptionsError, uriOver } from '@polyfx/kernel'
import { type Emitter, Stream } from '@polyfx/stream'
import { isObservable, type Observable, takeWhile } from 'rxjs'
import { emitting } from './interop'

/** What `streamFromObservable` does with values that come sooner than they are asked for. */
export interface ObservableBufferOptions {
  /** How many values may wait: a whole number from 1 up, or `Infinity`. */
  readonly capacity: number
  /**
   * What happens to a value that comes when `capacity` are waiting.
   *
   * `'dropOldest'` makes room for it, and `'dropNewest'` drops it. `'fail'` unsubscribes, and the stream fails with a
   * `BufferFullError` after the values that wait.
   */
  readonly whenFull: 'fail' | 'dropOldest' | 'dropNewest'
}

/**
 * Makes an Observable of a `Stream`.
 *
 * It runs `stream` for each subscriber, and emits the items as fast as they come, since a subscriber cannot slow it
 * down. It completes or errors once the stream is closed. Unsubscribing cancels the run, but cannot wait for the
 * clean-up. A failure that comes after that goes to `reportError`.
 *
 * It throws a `TypeError` if `F` is no {@link ConcurrentEffect}. If `stream` is no Stream of `F`, the Observable errors
 * with one.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { streamToObservable } from 'polyfx/rxjs'
 * import { Stream } from 'polyfx/stream'
 * import { take } from 'rxjs'
 *
 * const pages = Stream.range(IO, 1, Infinity).mapEffect((n) => IO.as(IO.sleep(1), `page ${n}`))
 *
 * streamToObservable(IO, pages).pipe(take(2)).subscribe(console.log)
 * // => page 1
 * // => page 2
 * ```
 */
export function streamToObservable<F, A>(F: ConcurrentEffect<F>, stream: Stream<F, A>): Observable<A> {
  const where = 'streamToObservable'
  requireInstance(where, F, 'ConcurrentEffect')
  return emitting(F, (emit) => {
    if (stream?._URI !== uriOver('Stream', F.URI)) throw expected(where, `a Stream of ${String(F.URI)}`, stream)
    return stream.takeWhile(emit).drain()
  })
}

/**
 * Makes a `Stream` of the values of an Observable.
 *
 * Each run subscribes to `source`, and unsubscribes when the stream is closed or cancelled. An Observable cannot be
 * slowed down, so `options` must say how many values may wait, and what happens to one more. The source's error comes
 * after the values that wait, and goes to `reportError` if the stream is closed first.
 *
 * It throws a `TypeError` if `F` is no {@link Concurrent}. Any other bad argument fails the run.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { streamFromObservable } from 'polyfx/rxjs'
 * import { range } from 'rxjs'
 *
 * // A hundred prices come at once, and only the latest are worth working on.
 * const prices = streamFromObservable(IO, range(1, 100), { capacity: 2, whenFull: 'dropOldest' })
 *
 * console.log(await IO.runPromise(prices.toArray())) // => [ 99, 100 ]
 * ```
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
