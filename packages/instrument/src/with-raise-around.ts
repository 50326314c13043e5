import type { Concurrent } from '@polyfx/concurrent'
import { requireInstance } from '@polyfx/functor'
import { expected, quote } from '@polyfx/kernel'
import { right } from '@polyfx/monad'
import { standingRaise, type Raise, Resource } from '@polyfx/std'
import { Stream } from '@polyfx/stream'
import type { Either } from 'fp-ts/Either'
import { workKind } from './work-kind'

/**
 * `withRaise` for a Stream, whoever runs it. Each item comes as a `Right`. A raise closes the stream, and comes as one last
 * `Left`. Other failures pass through, and a cancel stays a cancel. `body` is called once, at once, and a throw in it is a
 * throw of this call, as is a bad argument.
 */
export function withRaiseAround<F, A, E = never>(
  F: Concurrent<F>,
  body: (raise: Raise<F, E>) => Stream<F, A>,
): Stream<F, Either<E, A>>
/** Likewise for a Resource. A raise while it is acquired releases what it had got, and its value is then the `Left`. */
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
