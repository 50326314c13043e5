/**
 * The default interpreter, and the fastest: it builds effects and runs them.
 *
 * Begin with {@link IO}. An application can use it throughout, wherever a function asks for `F`. {@link makeIO} makes
 * one with a clock, timers or an error reporter of your own.
 *
 * @module polyfx/io
 */

export { IO, makeIO, NotSynchronousError, URI } from '@polyfx/io'
export type * from '@polyfx/io'
