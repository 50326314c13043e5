import type { Concurrent } from '@polyfx/concurrent'
import { requireInstance } from '@polyfx/functor'
import { expected, quote } from '@polyfx/kernel'
import { right } from '@polyfx/monad'
import { standingRaise, type Raise, Resource } from '@polyfx/std'
import { Stream } from '@polyfx/stream'
import type { Either } from 'fp-ts/Either'
import { workKind } from './work-kind'

/**
 * Like `withRaise`, for a Stream or a Resource that other code will run.
 *
 * Each item of the stream comes as a `Right`. A raise closes the stream, and comes as one last `Left`. Other failures
 * pass through, and a cancel stays a cancel.
 *
 * `body` is called once, during this call. So if it throws, or an argument is bad, `withRaiseAround` throws at once.
 *
 * @example
 * ```ts
 * import { IO, type URI } from 'polyfx/io'
 * import { type Raise, withRaiseAround } from 'polyfx/std'
 * import { Stream } from 'polyfx/stream'
 *
 * const rows = withRaiseAround(IO, (raise: Raise<URI, 'expired'>) =>
 *   Stream.from(IO, [1, 2, 3]).mapEffect((page) => (page < 2 ? IO.of(`page ${page}`) : raise('expired'))),
 * )
 *
 * for await (const row of Stream.toAsyncIterable(IO, rows)) console.log(row)
 * // => { _tag: 'Right', right: 'page 1' }
 * // => { _tag: 'Left', left: 'expired' }
 * ```
 */
export function withRaiseAround<F, A, E = never>(
  F: Concurrent<F>,
  body: (raise: Raise<F, E>) => Stream<F, A>,
): Stream<F, Either<E, A>>
/**
 * The same for a Resource, whose value comes as a `Right`. After a raise during its acquiring, what it had acquired is
 * released, and its value is a `Left`.
 */
export function withRaiseAround<F, A, E = never>(
  F: Concurrent<F>,
  body: (raise: Raise<F, E>) => Resource<F, A>,
): Resource<F, Either<E, A>>
export function withRaiseAround<F, E>(F: Concurrent<F>, body: (raise: Raise<F, E>) => unknown): unknown {
  const where = 'withRaiseAround'
  requireInstance(where, F, 'Concurrent')
  if (typeof body !== 'function') throw expected(where, 'a function', body)
  const { raise, caught } = standingRaise<F, E>(F)
  const work = body(raise)
  switch (workKind(F, work)) {
    case 'stream':
      return (work as Stream<F, unknown>).map(right).handleErrorWith((failure) => Stream.lift(F, caught(failure)))
    case 'resource':
      return Resource.monad(F).handleErrorWith((work as Resource<F, unknown>).map(right), (failure) =>
        Resource.lift(F, caught(failure)),
      )
    default:
      throw expected(where, `its function to give a Stream or a Resource of ${String(F.URI)}`, work, quote(body))
  }
}
