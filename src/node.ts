export { runMain, WorkerPool, writeTo } from '@polyfx/node'
export type * from '@polyfx/node'
