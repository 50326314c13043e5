import type { ConcurrentEffect } from '@polyfx/effect'
import { type Kind, requireInstance } from '@polyfx/functor'
import { workKind } from '@polyfx/instrument'
import { expected, isCompatible, quote, twoCopies } from '@polyfx/kernel'
import { done, Outcome } from '@polyfx/monad-error'
import { holdUntil, type Raise, type Resource } from '@polyfx/std'
import { drainUntil, offering, type Stream } from '@polyfx/stream'
import * as Cause from 'effect/Cause'
import * as Channel from 'effect/Channel'
import type { Context } from 'effect/Context'
import * as Effect from 'effect/Effect'
import * as Scope from 'effect/Scope'
import * as EffectStream from 'effect/Stream'
import { type Consumer, HandOver, type Offering, outcomeOfExit } from './hand-over'

/** What offers the values of `given`, which is a Stream or a Resource, or else a function that makes one. */
function offeringOf<F, W, A>(
  where: string,
  F: ConcurrentEffect<F>,
  kind: 'stream' | 'resource',
  given: unknown,
  consume: (work: W, consumer: Consumer<F, A>) => Kind<F, unknown>,
): Offering<F, A> {
  requireInstance(where, F, 'ConcurrentEffect')
  const isTyped = typeof given === 'function'
  return {
    program: (consumer, raise, services) => {
      const work: unknown = isTyped ? given(raise, services) : given
      if (workKind(F, work) === kind && isCompatible(work)) return consume(work as W, consumer)
      const advice = (workKind(F, work) === kind ? `. ${twoCopies(work)}` : '') + (isTyped ? quote(given) : '')
      throw expected(where, `a ${kind === 'stream' ? 'Stream' : 'Resource'} of ${String(F.URI)}`, work, advice)
    },
    onFailure: workKind(F, given) === kind ? Effect.fail : Effect.die,
  }
}

/** A reader that ends with another stream's `Done` has only stopped early. */
const unlessDone = (outcome: Outcome<unknown>): Outcome<unknown> =>
  outcome._tag === 'Failed' && Cause.isDone(outcome.error) ? done : outcome

/**
 * Makes an Effect Stream of a polyfx {@link Stream}.
 *
 * It runs `stream` as `toEffect` runs an effect, and reads nothing ahead. A failure is its error, of the type
 * `unknown`. To have types, give a function of a `raise` and the services instead. An interrupt of one read ends the
 * reading for good.
 *
 * What the stream has open when it ends, fails or is interrupted is closed with its Scope, as in
 * {@link resourceToEffect}. So the Resource of `Stream.fromResource(F, transaction).chain(…)` outlasts Effect's
 * concurrent work on the items. Put `buffer`, `merge`, `timeout`, `concat`, `retry` and the error handlers inside that
 * `chain`: after it, they close the Resource as soon as its last item has been read. So do Effect's own `concat`,
 * `merge`, `timeout` and `flatMap`, as they do for any Effect Stream.
 *
 * It throws a `TypeError` if `F` is no {@link ConcurrentEffect}. If `stream` is no Stream of `F`, that error is a
 * defect.
 *
 * @example
 * ```ts
 * import * as Effect from 'effect/Effect'
 * import * as EffectStream from 'effect/Stream'
 * import { streamToEffect } from 'polyfx/effect-ts'
 * import { IO } from 'polyfx/io'
 * import { Stream } from 'polyfx/stream'
 *
 * const pages = Stream.range(IO, 1, Infinity).mapEffect((n) => IO.effect(async () => `page ${n}`))
 *
 * const firstTwo = streamToEffect(IO, pages).pipe(EffectStream.take(2), EffectStream.runCollect)
 *
 * console.log(await Effect.runPromise(firstTwo)) // => [ 'page 1', 'page 2' ]
 * ```
 */
export function streamToEffect<F, A>(F: ConcurrentEffect<F>, stream: Stream<F, A>): EffectStream.Stream<A, unknown>
/** The same, with types. What the stream raises is the error, and any other failure is a defect. */
export function streamToEffect<F, A, E = never, R = never>(
  F: ConcurrentEffect<F>,
  stream: (raise: Raise<F, E>, services: Context<R>) => Stream<F, A>,
): EffectStream.Stream<A, E, R>
export function streamToEffect<F, A>(F: ConcurrentEffect<F>, given: unknown): EffectStream.Stream<A, unknown> {
  const program = offeringOf<F, Stream<F, A>, [A]>('streamToEffect', F, 'stream', given, (stream, { offer, end }) =>
    drainUntil(
      offering(stream, (item) => offer([item])),
      end,
    ),
  )
  return EffectStream.fromChannel(
    Channel.fromTransform((_upstream, scope) => {
      const run = new HandOver(F, program)
      return Effect.as(
        Scope.addFinalizerExit(scope, (exit) => run.close(unlessDone(outcomeOfExit(exit)))),
        run.next,
      )
    }),
  )
}

/**
 * Makes an Effect that acquires a {@link Resource}, and releases it when the Effect's Scope closes.
 *
 * It acquires as `toEffect` runs an effect. A failure to acquire is its error, of the type `unknown`; to have types,
 * give a function of a `raise` and the services instead. After such a failure or an interrupt, nothing is held.
 *
 * The release is told how the Scope ended. A Scope's finalizer can have no typed error, so a release or a linked fiber
 * that fails or raises is a defect as the Scope closes. If that is closing after a failure or an interrupt, the error
 * goes to `reportError` instead.
 *
 * It throws a `TypeError` if `F` is no {@link ConcurrentEffect}. If `resource` is no Resource of `F`, that error is a
 * defect.
 *
 * @example
 * ```ts
 * import * as Effect from 'effect/Effect'
 * import { resourceToEffect } from 'polyfx/effect-ts'
 * import { IO } from 'polyfx/io'
 * import { Resource } from 'polyfx/std'
 *
 * const transaction = Resource.make(IO, IO.unit, (_, outcome) =>
 *   IO.later(() => console.log(outcome._tag === 'Completed' ? 'commit' : 'roll back')),
 * )
 *
 * const order = Effect.flatMap(resourceToEffect(IO, transaction), () => Effect.fail('sold out'))
 *
 * await Effect.runPromiseExit(Effect.scoped(order)) // => roll back
 * ```
 */
export function resourceToEffect<F, A>(
  F: ConcurrentEffect<F>,
  resource: Resource<F, A>,
): Effect.Effect<A, unknown, Scope.Scope>
/** The same, with types. What acquiring raises is the error, and any other failure is a defect. */
export function resourceToEffect<F, A, E = never, R = never>(
  F: ConcurrentEffect<F>,
  resource: (raise: Raise<F, E>, services: Context<R>) => Resource<F, A>,
): Effect.Effect<A, E, R | Scope.Scope>
export function resourceToEffect<F, A>(F: ConcurrentEffect<F>, given: unknown): Effect.Effect<A, unknown, Scope.Scope> {
  const program = offeringOf<F, Resource<F, A>, A>('resourceToEffect', F, 'resource', given, (resource, { hold }) =>
    holdUntil(F, resource, hold),
  )
  return Effect.uninterruptibleMask((restore) =>
    Effect.flatMap(Effect.scope, (scope) => {
      const run = new HandOver(F, program)
      // This waits for the release of what it had got. An interrupt can also come between the value and the mask.
      const acquiring = Effect.onError(restore(run.next), () => run.close(Outcome.cancelled))
      return Effect.tap(acquiring, () => Scope.addFinalizerExit(scope, (exit) => run.close(outcomeOfExit(exit))))
    }),
  )
}
