import type { SpanOptions as ApiOptions, Tracer } from '@opentelemetry/api'
import { anything, expected, openOptionsError } from '@polyfx/kernel'

/**
 * The options of `span` and `traced`: OpenTelemetry's own, such as `attributes`, `kind`, `links` and `root`, and
 * `tracer`.
 */
export interface SpanOptions extends ApiOptions {
  /** The tracer that starts the span. The default is the global provider's tracer named `'polyfx'`. */
  readonly tracer?: Tracer | undefined
}

/** What is wrong with the name or the options of a span, if anything. */
export const spanError = (where: string, name: unknown, options: unknown): Error | undefined =>
  typeof name === 'string'
    ? openOptionsError(where, options, { attributes: anything })
    : expected(where, 'a name', name)
