/**
 * For Node.js: a main program that stops cleanly on Ctrl-C, writing a stream, and worker threads.
 *
 * Begin with {@link runMain}.
 *
 * Only {@link WorkerPool} needs another package: `piscina` 5, which you install yourself.
 *
 * @module polyfx/node
 */

export { runMain, WorkerPool, writeTo } from '@polyfx/node'
export type * from '@polyfx/node'
