export type {
  LinesOptions,
  MapEffectOptions,
  MergeMapOptions,
  Page,
  Source,
  StreamRetryOptions,
  StreamURI,
} from './options'
export { Stream, type StreamMonad } from './stream'
export { LineError } from './text/line-error'
