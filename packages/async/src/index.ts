export type { Async, Callback, EffectContext } from './async'
export { animationFrame, type Executor, macrotask, microtask } from './executor'
export { type AsyncPrimitive, makeAsync } from './make-async'
export { makeMonadDefer, type MonadDefer } from './monad-defer'
export type { Runtime } from './runtime'
export { CancelledError, type Canceller, type Host, type Register, type Waiter } from './wait'

// Shared with the other polyfx packages. The `polyfx` entry does not offer these.
export { deriveAsync, reporter } from './make-async'
export { type AsyncResource, builtin, isWorkerd, realNow, setImmediate } from './platform'
export { WaitList, WaitNode } from './wait-list'
