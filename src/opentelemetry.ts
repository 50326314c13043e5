export { span, traced } from '@polyfx/opentelemetry'
export type * from '@polyfx/opentelemetry'
