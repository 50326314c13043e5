import type { Async } from '@polyfx/async'
import { requireInstance } from '@polyfx/functor'
import { holding, instrument, requireService, type ServiceCall, surrounded } from '@polyfx/instrument'
import { throwIf } from '@polyfx/kernel'
import { startSpan } from './active-span'
import { spanError, type SpanOptions } from './options'
import { span } from './span'

/**
 * Wraps a service so that each call of a method has an OpenTelemetry span, named as in `users.get`.
 *
 * It records no argument, and records a failure or a cancel as {@link span} does. A Stream's span lasts from its first
 * read to its close, and a Resource's from its acquiring to its release. What their consumer does meanwhile is outside
 * the span, and so is its failure.
 *
 * It wraps the members that `instrument`, from `polyfx/std`, does. It throws a `TypeError` at once on any bad argument.
 *
 * @example
 * ```ts
 * import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base'
 * import { IO } from 'polyfx/io'
 * import { traced } from 'polyfx/opentelemetry'
 *
 * const exporter = new InMemorySpanExporter()
 * const provider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] })
 *
 * const service = { get: (id: number) => IO.throwError({ _tag: 'NotFound', id }) }
 * const users = traced(IO, 'users', service, { tracer: provider.getTracer('shop') })
 *
 * await IO.runOutcome(users.get(7))
 *
 * for (const { name, attributes } of exporter.getFinishedSpans()) console.log(name, attributes)
 * // => users.get { 'error.type': 'NotFound' }
 * ```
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
