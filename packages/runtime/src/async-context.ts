import { builtin } from '@polyfx/async'

/** Carries an `AsyncLocalStorage` context to code that runs later. */
export interface AsyncContext {
  runInAsyncScope<A>(fn: (a: A) => void, self: undefined, a: A): void
}

const AsyncResource = builtin('node:async_hooks')?.AsyncResource

/** The context of a platform that has none. */
export const noContext: AsyncContext = { runInAsyncScope: (fn, _, a) => fn(a) }

/** The caller's context, on a platform that has such a thing. */
export const captureContext = (): AsyncContext => (AsyncResource ? new AsyncResource('polyfx') : noContext)
