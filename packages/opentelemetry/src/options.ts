import type { SpanOptions as ApiOptions, Tracer } from '@opentelemetry/api'
import { anything, expected, openOptionsError } from '@polyfx/kernel'

/** OpenTelemetry's own options, such as `attributes`, `kind`, `links` and `root`, and the tracer. */
export interface SpanOptions extends ApiOptions {
  /** The default is the global provider's tracer named `'polyfx'`. */
  readonly tracer?: Tracer | undefined
}

/** What is wrong with the name or the options of a span, if anything. */
export const spanError = (where: string, name: unknown, options: unknown): Error | undefined =>
  typeof name === 'string'
    ? openOptionsError(where, options, { attributes: anything })
    : expected(where, 'a name', name)
