import type { Async } from '@polyfx/async'
import { type Kind, requireInstance } from '@polyfx/functor'
import { instrument, requireService, type ServiceCall } from '@polyfx/instrument'
import { throwIf } from '@polyfx/kernel'
import { done, Outcome } from '@polyfx/monad-error'
import { type Around, aroundResource, Resource } from '@polyfx/std'
import { aroundStream } from '@polyfx/stream'
import { startSpan } from './active-span'
import { spanError, type SpanOptions } from './options'
import { span } from './span'

/**
 * Gives `service` with a span for each call, named as in `users.get`. It records no argument, and records failure and
 * cancellation as `span` does. A Stream's span lasts from its first read to its close, and a Resource's from its
 * acquiring to its release. Their consumer's work is outside it, and so is its failure. Throws a `TypeError` on a bad
 * argument.
 */
export function traced<F, S extends object>(F: Async<F>, name: string, service: S, options: SpanOptions = {}): S {
  requireInstance('traced', F, 'Async')
  throwIf(spanError('traced', name, options))
  requireService('traced', service)
  const nameOf = (call: ServiceCall): string => [name, call.name].filter(Boolean).join('.')
  return instrument(F, service, {
    effect: (fa, call) => span(F, nameOf(call), fa, options),
    stream: (stream, call) => aroundStream(stream, heldSpan(F, nameOf(call), options)),
    resource: (resource, call) =>
      heldSpan(F, nameOf(call), options).chain((inside) => aroundResource(resource, inside)),
  })
}

/** A span that lasts while it is held. It has failed only if something that was run inside it has. */
function heldSpan<F>(F: Async<F>, name: string, options: SpanOptions): Resource<F, Around<F>> {
  const start = F.map(startSpan(F, name, options), ({ around, end }) => {
    let failure: Outcome<never> | undefined
    const inside: Around<F> = (fa) => F.mapError(around(fa), (error) => ((failure ??= Outcome.failed(error)), error))
    const close = (use: Outcome<unknown>): Kind<F, void> => end(failure ?? (use._tag === 'Cancelled' ? use : done))
    return { inside, close }
  })
  return Resource.make(F, start, ({ close }, use) => close(use)).map(({ inside }) => inside)
}
