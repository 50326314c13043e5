/** Carries an `AsyncLocalStorage` context to code that runs later. */
export interface AsyncContext {
  runInAsyncScope<A>(fn: (a: A) => void, self: undefined, a: A): void
}

type AsyncHooks = { AsyncResource: new (type: string) => AsyncContext }

// Reached without an import, so that a bundler for the browser has nothing to resolve.
const { process } = globalThis as { process?: { getBuiltinModule?(id: string): AsyncHooks | undefined } }
const AsyncResource = process?.getBuiltinModule?.('node:async_hooks')?.AsyncResource

const noContext: AsyncContext = { runInAsyncScope: (fn, _, a) => fn(a) }

/** The caller's context, on a platform that has such a thing. */
export const captureContext = (): AsyncContext => (AsyncResource ? new AsyncResource('polyfx') : noContext)
