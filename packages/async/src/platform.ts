/** The parts of Node's modules that polyfx uses where they exist. */
interface Builtins {
  'node:async_hooks': {
    AsyncLocalStorage: { prototype: object }
    AsyncResource: new (type: string) => AsyncResource
  }
  'node:perf_hooks': { performance: { now(): number } }
  'node:timers': Immediates
}

/** A context of `AsyncLocalStorage`, in which code can be run. */
export interface AsyncResource {
  runInAsyncScope<This, A, B>(fn: (this: This, a: A) => B, self: This, a: A): B
}

interface Immediates {
  setImmediate?: (task: () => void) => { unref?(): void }
  clearImmediate?: (id: unknown) => void
}

const { process } = globalThis as { process?: { getBuiltinModule?(id: string): unknown } }

/** One of Node's modules, or `undefined` elsewhere. It is no import, so a bundler has nothing to resolve. */
export const builtin = <K extends keyof Builtins>(id: K): Builtins[K] | undefined =>
  process?.getBuiltinModule?.(id) as Builtins[K] | undefined

/** The real ones, where they exist. They are taken at load, and not from the globals, to be safe from fake timers. */
export const { setImmediate, clearImmediate }: Immediates = builtin('node:timers') ?? (globalThis as Immediates)
