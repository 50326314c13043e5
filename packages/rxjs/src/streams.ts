import type { Concurrent } from '@polyfx/concurrent'
import type { ConcurrentEffect } from '@polyfx/effect'
import { describe, requireInstance } from '@polyfx/functor'
import { Stream } from '@polyfx/stream'
import { ignoreElements, isObservable, Observable } from 'rxjs'
import { Inbox, type ObservableBufferOptions } from './inbox'
import { toObservable } from './interop'

const expected = (where: string, wanted: string, value: unknown): TypeError =>
  new TypeError(`${where}: expected ${wanted}, but got ${describe(value)}`)

/**
 * A cold Observable that runs `stream` for each subscriber, as fast as that gives items. It completes or errors once
 * the stream is closed. Unsubscribing cancels the run; a failure that comes after that is reported.
 */
export function streamToObservable<F, A>(F: ConcurrentEffect<F>, stream: Stream<F, A>): Observable<A> {
  const where = 'streamToObservable'
  requireInstance(where, F, 'ConcurrentEffect')
  return new Observable<A>((subscriber) => {
    if (stream?._URI !== `polyfx/Stream<${String(F.URI)}>`)
      throw expected(where, `a Stream of ${String(F.URI)}`, stream)
    const emitting = stream.takeWhile((item) => (subscriber.next(item), !subscriber.closed))
    return toObservable(F, emitting.drain()).pipe(ignoreElements()).subscribe(subscriber)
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
  const error = isObservable(source) ? optionsError(where, options) : expected(where, 'an Observable', source)
  const opening = error ? F.throwError(error) : F.later(() => new Inbox<A>(options))
  return Stream.lift(F, opening).chain((inbox) => {
    const subscribed = F.later(() => inbox.subscribe(source))
    const next = F.wait<readonly [A, undefined] | undefined>((waiter) => inbox.take(waiter))
    const closing = F.defer(() => F.traverse(inbox.close(), F.reportError))
    return Stream.lift(F, subscribed)
      .chain(() => Stream.unfold(F, undefined, () => next))
      .guarantee(closing)
  })
}

function optionsError(where: string, options: ObservableBufferOptions | undefined): Error | undefined {
  const { capacity, whenFull } = options ?? {}
  if (whenFull !== 'fail' && whenFull !== 'dropOldest' && whenFull !== 'dropNewest') {
    return new TypeError(`${where}: expected options { capacity, whenFull: 'fail' | 'dropOldest' | 'dropNewest' }`)
  }
  if (capacity === Infinity || (Number.isInteger(capacity) && Number(capacity) >= 1)) return undefined
  return new RangeError(`${where}: capacity must be a whole number from 1 up, but is ${describe(capacity)}`)
}
