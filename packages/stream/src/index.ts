export type { LinesOptions, MapEffectOptions, MergeMapOptions, Page, Source, StreamURI } from './options'
export { Stream, type StreamMonad } from './stream'
export { LineError } from './text/line-error'
