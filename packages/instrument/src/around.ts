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
 * Wraps the whole run of a Stream or a Resource in something that is made for effects, such as a span or a `Local`.
 *
 * Use it when other code will run the stream or hold the Resource, so that you have no effect to wrap. `wrap` is given
 * one, `life`, which lasts from the first read or acquire until the close. So `around(F, rows, (life) => span(F,
 * 'rows', life))` makes one span of each run of `rows`.
 *
 * - The stream's or Resource's own work runs in the context that `wrap` gives to `life`. Its consumer does not.
 * - `life` succeeds, fails or is cancelled as the run does, so it also fails if the consumer fails. `wrap` cannot
 *   recover from that failure.
 * - `wrap` must run `life` exactly once, and to its end. Otherwise the run fails with a `TypeError`.
 * - If `wrap` fails by itself, as a `timeout` does, the work and its consumer are cancelled, and the run fails with
 *   that error.
 * - A bad argument throws a `TypeError` at once.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { around, Local } from 'polyfx/std'
 * import { Stream } from 'polyfx/stream'
 *
 * const tenant = Local.make('nobody')
 * const rows = Stream.lift(IO, tenant.get(IO)).map((name) => `row of ${name}`)
 *
 * const forAcme = around(IO, rows, (life) => tenant.provide(IO, 'acme', life))
 *
 * for await (const row of Stream.toAsyncIterable(IO, forAcme)) console.log(row) // => row of acme
 * ```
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
