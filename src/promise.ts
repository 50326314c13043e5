export { makePromiseK, PromiseK, URI } from '@polyfx/promise'
export type * from '@polyfx/promise'
