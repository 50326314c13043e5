export { BufferFullError } from '@polyfx/kernel'
export type {
  Emitter,
  FromCallbackOptions,
  HandOverOptions,
  LinesOptions,
  MapEffectOptions,
  MergeMapOptions,
  Page,
  Source,
  StreamURI,
} from './options'
export { Stream, type StreamMonad } from './stream'
export { LineError } from './text/line-error'

// Shared with the other polyfx packages. The `polyfx/stream` entry does not offer these.
export { aroundStream } from './around-stream'
export { drainUntil } from './drain-until'
export { offering } from './offering'
export { iterableOf } from './stream-iterator'
