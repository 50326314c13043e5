export { LineError, Stream } from '@polyfx/stream'
export type {
  LinesOptions,
  MapEffectOptions,
  MergeMapOptions,
  Page,
  Source,
  StreamMonad,
  StreamURI,
} from '@polyfx/stream'
