export { LineError, Stream } from '@polyfx/stream'
export type * from '@polyfx/stream'
