export { span } from '@polyfx/opentelemetry'
export type * from '@polyfx/opentelemetry'
