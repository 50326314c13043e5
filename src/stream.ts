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
