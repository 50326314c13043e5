/**
 * OpenTelemetry spans around effects, which nest correctly across fibers.
 *
 * Begin with {@link span} for one effect, or {@link traced} for every call of a service.
 *
 * Needs `@opentelemetry/api` 1, which you install yourself.
 *
 * @module polyfx/opentelemetry
 */

export { span, traced } from '@polyfx/opentelemetry'
export type * from '@polyfx/opentelemetry'
