import { context, type Span, trace } from '@opentelemetry/api'
import type { Async } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import type { Surrounding } from '@polyfx/instrument'
import { done, type Outcome } from '@polyfx/monad-error'
import { within } from '@polyfx/std'
import type { SpanOptions } from './options'
import { recordFailure } from './record-failure'

/**
 * Begins a span. A throw of the tracer's, now or at its end, is reported, and the work goes on. The caller must mask
 * it.
 */
export function startSpan<F>(F: Async<F>, name: string, { tracer, ...rest }: SpanOptions): Kind<F, Surrounding<F>> {
  const started = F.map(F.unit, () =>
    active(F, (tracer ?? trace.getTracer('polyfx')).startSpan(name, rest), rest.attributes),
  )
  const none: Surrounding<F> = { around: (fa) => fa, end: () => F.unit }
  return F.handleErrorWith(started, (error) => F.as(F.reportError(error), none))
}

function active<F>(F: Async<F>, started: Span, given: SpanOptions['attributes']): Surrounding<F> {
  const inner = trace.setSpan(context.active(), started)
  return {
    around: (fa) => within(F, (go) => context.with(inner, go), fa),
    end: (outcome, isConsumers) =>
      F.handleErrorWith(
        F.later(() => finish(started, isConsumers ? done : outcome, given)),
        F.reportError,
      ),
  }
}

function finish(ending: Span, outcome: Outcome<unknown>, given: SpanOptions['attributes']): void {
  try {
    if (outcome._tag === 'Cancelled') ending.setAttribute('polyfx.cancelled', true)
    if (outcome._tag === 'Failed' && ending.isRecording()) recordFailure(ending, outcome.error, given)
  } finally {
    ending.end()
  }
}
