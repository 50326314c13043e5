export { IO, makeIO, NotSynchronousError, URI } from '@polyfx/io'
export type * from '@polyfx/io'
