import type { Async } from '@polyfx/async'
import { requireInstance } from '@polyfx/functor'
import { holding, instrument, requireService, type ServiceCall, surrounded } from '@polyfx/instrument'
import { throwIf } from '@polyfx/kernel'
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
    stream: (stream, call) => surrounded(F, stream, holding(F, startSpan(F, nameOf(call), options))),
    resource: (resource, call) => surrounded(F, resource, holding(F, startSpan(F, nameOf(call), options))),
  })
}
