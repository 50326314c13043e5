/** The parts of Node's modules that polyfx uses where they exist. */
interface Builtins {
  'node:async_hooks': {
    AsyncResource: new (type: string, options: object) => AsyncResource
  }
  'node:fs': { readFileSync(path: string | URL, encoding: 'utf8'): string }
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

/** Cloudflare's workerd. There, timers and I/O belong to the request that began them, and end with it. */
export const isWorkerd: boolean = 'WebSocketPair' in globalThis

const timers = builtin('node:timers')

/**
 * Node's own, where they exist, taken at load to be safe from fake timers. Any other is left alone: that of React
 * Native is a microtask, and so is the one that Next.js puts in this module.
 */
export const { setImmediate, clearImmediate }: Immediates =
  !isWorkerd && timers?.setImmediate?.name === 'setImmediate' && !('clock' in timers.setImmediate) ? timers : {}

const clock = builtin('node:perf_hooks')?.performance ?? performance

/** Real milliseconds since some fixed moment. Sinon puts its fake on the object itself, and spares the prototype. */
export const realNow: () => number = (Object.getPrototypeOf(clock)?.now ?? clock.now).bind(clock)
