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
import { HandOver, type Offering, outcomeOfExit, type Reader } from './hand-over'

/** What offers the values of `given`, which is a Stream or a Resource, or else a function that makes one. */
function offeringOf<F, W, A>(
  where: string,
  F: ConcurrentEffect<F>,
  kind: 'stream' | 'resource',
  given: unknown,
  consume: (work: W, reader: Reader<F, A>) => Kind<F, unknown>,
): Offering<F, A> {
  requireInstance(where, F, 'ConcurrentEffect')
  const isTyped = typeof given === 'function'
  return {
    program: (reader, raise, services) => {
      const work: unknown = isTyped ? given(raise, services) : given
      if (workKind(F, work) === kind && isCompatible(work)) return consume(work as W, reader)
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
 * An Effect Stream that runs `stream` as `toEffect` runs an effect, and reads nothing ahead. A failure is its error. What it
 * has open when it ends, fails or is interrupted is closed with the stream's Scope, as in `resourceToEffect`. What is
 * upstream of a `concat`, a handler or an operator that reads ahead may have closed before that, at its own end.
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
 * An Effect that acquires `resource` as `toEffect` runs an effect, and releases it with its Scope, whose exit the release
 * is told. A failure to acquire is its error, and after that or an interrupt nothing is held. A release or a linked fiber
 * that fails is a defect as the Scope closes, or is reported if that is closing on a failure or an interrupt.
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
