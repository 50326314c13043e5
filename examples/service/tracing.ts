import { context, trace } from '@opentelemetry/api'
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks'
import { BasicTracerProvider, type ReadableSpan } from '@opentelemetry/sdk-trace-base'

/** The usual set-up of OpenTelemetry, with a line of output for each span in place of an exporter. */
export function printSpans(): void {
  const onEnd = (span: ReadableSpan) => {
    const { name, attributes, parentSpanContext, duration } = span
    const ms = Math.round(duration[0] * 1e3 + duration[1] / 1e6)
    const ids = { id: span.spanContext().spanId, parent: parentSpanContext?.spanId }
    console.log(JSON.stringify({ span: name, ...ids, ms, ...attributes }))
  }
  const printer = { onEnd, onStart() {}, async forceFlush() {}, async shutdown() {} }
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable())
  trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [printer] }))
}
