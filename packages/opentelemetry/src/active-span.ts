import { context, type Span, SpanStatusCode, trace } from '@opentelemetry/api'
import type { Async } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import type { Surrounding } from '@polyfx/instrument'
import { describe } from '@polyfx/kernel'
import { done, type Outcome } from '@polyfx/monad-error'
import { isRaised, within } from '@polyfx/std'
import type { SpanOptions } from './options'

/**
 * Begins a span. A throw of the tracer's, now or at its end, is reported, and the work goes on. The caller must mask
 * it.
 */
export function startSpan<F>(F: Async<F>, name: string, { tracer, ...rest }: SpanOptions): Kind<F, Surrounding<F>> {
  const started = F.map(F.unit, () => active(F, (tracer ?? trace.getTracer('polyfx')).startSpan(name, rest)))
  const none: Surrounding<F> = { around: (fa) => fa, end: () => F.unit }
  return F.handleErrorWith(started, (error) => F.as(F.reportError(error), none))
}

function active<F>(F: Async<F>, started: Span): Surrounding<F> {
  const inner = trace.setSpan(context.active(), started)
  return {
    around: (fa) => within(F, (go) => context.with(inner, go), fa),
    end: (outcome, isConsumers) =>
      F.handleErrorWith(
        F.later(() => finish(started, isConsumers ? done : outcome)),
        F.reportError,
      ),
  }
}

function finish(ending: Span, outcome: Outcome<unknown>): void {
  try {
    if (outcome._tag === 'Cancelled') ending.setAttribute('polyfx.cancelled', true)
    if (outcome._tag === 'Failed' && ending.isRecording()) record(ending, outcome.error)
  } finally {
    ending.end()
  }
}

/** A raise is recorded as the error that it carries. */
function record(failed: Span, failure: unknown): void {
  const error = isRaised(failure) ? failure.error : failure
  const { name, _tag, message, stack } = Object(error) as Record<string, unknown>
  const kind = typeof error === 'object' ? (error?.constructor?.name as unknown) : undefined
  const type = [_tag, name, kind].find((text) => typeof text === 'string' && text !== 'Object') as string | undefined
  const text = [message, error, type].find((text) => typeof text === 'string') as string | undefined
  const exception = { name: type ?? '_OTHER', message: text ?? describe(error) }
  failed.recordException(typeof stack === 'string' ? { ...exception, stack } : exception)
  failed.setAttribute('error.type', exception.name)
  failed.setStatus({ code: SpanStatusCode.ERROR, message: exception.message })
}
