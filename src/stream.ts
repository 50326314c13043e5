/**
 * Streams of many items, read at the consumer's pace, that close whatever they opened.
 *
 * Begin with {@link Stream}, whose page has every source and operator.
 *
 * @module polyfx/stream
 * @primaryExport
 */

export { BufferFullError, LineError, Stream } from '@polyfx/stream'
export type {
  Emitter,
  FromCallbackOptions,
  HandOverOptions,
  LinesOptions,
  MapEffectOptions,
  MergeMapOptions,
  Page,
  Source,
  StreamMonad,
  StreamURI,
} from '@polyfx/stream'
