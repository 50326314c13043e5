import {
  context,
  type Span,
  type SpanOptions as ApiOptions,
  SpanStatusCode,
  trace,
  type Tracer,
} from '@opentelemetry/api'
import type { Async } from '@polyfx/async'
import { guards, type Kind, requireInstance } from '@polyfx/functor'
import { anything, describe, expected, openOptionsError } from '@polyfx/kernel'
import { Outcome } from '@polyfx/monad-error'
import { isRaised, within } from '@polyfx/std'

/** OpenTelemetry's own options, such as `attributes`, `kind`, `links` and `root`, and the tracer. */
export interface SpanOptions extends ApiOptions {
  /** The default is the global provider's tracer named `'polyfx'`. */
  readonly tracer?: Tracer | undefined
}

/**
 * Runs `fa` in a new span, which is the parent of the spans made inside it, and ends after `fa`'s finalizers. A
 * failure is recorded, with the status `ERROR`. A cancel is no error: it sets the attribute `polyfx.cancelled`. Both
 * pass through. If the tracer throws, that is reported, and `fa` runs and ends as it would have.
 */
export function span<F, A>(F: Async<F>, name: string, fa: Kind<F, A>, options: SpanOptions = {}): Kind<F, A> {
  requireInstance('span', F, 'Async')
  const misuse = badArguments(F, name, fa, options)
  if (misuse) return misuse
  const { tracer, ...rest } = options
  const start = F.map(F.unit, () => (tracer ?? trace.getTracer('polyfx')).startSpan(name, rest))
  return F.uncancellable((poll) =>
    F.redeemWith(
      start,
      (error) => F.followedBy(F.reportError(error), poll(fa)),
      (started) => inSpan(F, started, poll(fa)),
    ),
  )
}

/** The caller has masked this, but for `fa`. */
function inSpan<F, A>(F: Async<F>, started: Span, fa: Kind<F, A>): Kind<F, A> {
  const active = trace.setSpan(context.active(), started)
  const end = (outcome: Outcome<A>): Kind<F, void> =>
    F.handleErrorWith(
      F.later(() => finish(started, outcome)),
      F.reportError,
    )
  return F.redeemWith(
    F.onCancel(
      within(F, (go) => context.with(active, go), fa),
      end(Outcome.cancelled),
    ),
    (error) => F.followedBy(end(Outcome.failed(error)), F.throwError(error)),
    (value) => F.as(end(Outcome.completed(value)), value),
  )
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

function badArguments<F>(F: Async<F>, name: unknown, fa: unknown, options: unknown): Kind<F, never> | undefined {
  const error =
    typeof name === 'string'
      ? openOptionsError('span', options, { attributes: anything })
      : expected('span', 'a name', name)
  if (error) return F.throwError(error)
  return F.isEffect(fa) ? undefined : guards(F).badEffect('span', fa)
}
