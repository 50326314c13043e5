import { context, trace } from '@opentelemetry/api'
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks'
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base'

export const exporter = new InMemorySpanExporter()
export const provider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] })
export const tracer = provider.getTracer('instrumented')

beforeAll(() => {
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable())
  trace.setGlobalTracerProvider(provider)
})
beforeEach(() => exporter.reset())
afterAll(() => (context.disable(), trace.disable()))

/** Each span with its ancestors, in the order of ending. */
export function paths(): string[] {
  const spans = exporter.getFinishedSpans()
  const path = (id: string | undefined): string[] => {
    const found = spans.find((s) => s.spanContext().spanId === id)
    return found ? [...path(found.parentSpanContext?.spanId), found.name] : []
  }
  return spans.map((s) => path(s.spanContext().spanId).join('/'))
}
