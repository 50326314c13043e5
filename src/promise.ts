/**
 * An interpreter that runs effects on native Promises, with the same operations and cancellation as `IO`.
 *
 * Begin with {@link PromiseK}. You do not need it to call async functions or to get a Promise of a result: `IO` does
 * both.
 *
 * @module polyfx/promise
 */

export { makePromiseK, PromiseK, URI } from '@polyfx/promise'
export type * from '@polyfx/promise'
