// First, so that a peer that is too old is named before anything uses it.
import './peer'

export type { SpanOptions } from './options'
export { span } from './span'
export { traced } from './traced'
