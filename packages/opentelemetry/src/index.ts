// First, so that a peer that is too old is named before anything uses it.
import './peer'

export { span, type SpanOptions } from './span'
