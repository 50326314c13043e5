import { CancelledError } from '@polyfx/async'
import type { Concurrent, ForkedFiber } from '@polyfx/concurrent'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { expected } from '@polyfx/kernel'
import { Outcome } from '@polyfx/monad-error'
import { keepContext } from '@polyfx/runtime'
import { type Around, Deferred, Resource } from '@polyfx/std'
import type { Stream } from '@polyfx/stream'
import { holding, surrounded } from './surrounded'
import { workKind } from './work-kind'

/**
 * Puts `wrap` around a Stream or a Resource, whoever runs it: `around(F, rows, (life) => span(F, 'rows', life))`.
 * `life` is an effect that lasts from the first step to the close, and ends as a release is told, so it fails if the
 * consumer does. The work has the context in which `life` is run, such as a Local's value, and its consumer does not.
 *
 * `wrap` must run `life` once, and cannot recover from its failure. If it fails by itself, as a `timeout` does, the
 * work and its consumer are cancelled, and that is the failure. Throws a `TypeError` on a bad argument.
 */
export function around<F, W extends Stream<F, unknown> | Resource<F, unknown>>(
  F: Concurrent<F>,
  work: W,
  wrap: (life: Kind<F, void>) => Kind<F, unknown>,
): W {
  requireInstance('around', F, 'Concurrent')
  const kind = workKind(F, work)
  if (kind === undefined || kind === 'effect')
    throw expected('around', `a Stream or a Resource of ${String(F.URI)}`, work)
  if (typeof wrap !== 'function') throw expected('around', 'a function', wrap)
  const signals = F.tupled(Deferred.make<F, Around<F>>(F), Deferred.make<F, void>(F))
  return surrounded(
    F,
    work,
    Resource.lift(F, signals).chain(([begun, ended]) => lifetime(F, wrap, begun, ended)),
  )
}

/** Runs `wrap` on a fiber to the side, where `life` hands out its context and then waits for the work to end. */
function lifetime<F>(
  F: Concurrent<F>,
  wrap: (life: Kind<F, void>) => Kind<F, unknown>,
  begun: Deferred<F, Around<F>>,
  ended: Deferred<F, void>,
): Resource<F, Around<F>> {
  let ending: Outcome<unknown> | undefined
  const misuse = (): Kind<F, never> =>
    F.throwError(new TypeError('around: its function must run `life` once, and to its end'))
  const life = F.defer(() =>
    F.chain(begun.complete(keepContext(F, 'around')), (isFirst) => (isFirst ? ended.get : misuse())),
  )
  const wrapped = F.redeemWith(
    F.defer(() => guardsOf(F).returned('around', wrap, wrap(life))),
    // That failure is on its way already.
    (error) => (ending?._tag === 'Failed' && ending.error === error ? F.unit : F.throwError(error)),
    () => (ending ? F.unit : misuse()),
  )
  return Resource.linked(F, wrapped).chain((fiber) => {
    const end = (outcome: Outcome<unknown>): Kind<F, unknown> => {
      if (outcome._tag === 'Cancelled') (fiber as ForkedFiber<F, unknown>).requestCancel()
      // A `life` that is masked hears of a cancel only as this failure.
      ending = outcome._tag === 'Cancelled' ? Outcome.failed(new CancelledError()) : outcome
      return F.followedBy(ending._tag === 'Failed' ? ended.fail(ending.error) : ended.complete(), fiber.outcome)
    }
    return Resource.lift(F, begun.get).chain((inContext) => holding(F, F.of({ around: inContext, end })))
  })
}
