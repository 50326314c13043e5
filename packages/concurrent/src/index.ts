export type { Concurrent, Fiber, ParOptions, RacePair } from './concurrent'
export { makeConcurrent } from './make-concurrent'
export type { Supervisor } from './supervisor'
export { TimeoutError } from './timeout'

// Shared with the other polyfx packages. The `polyfx` entry does not offer these.
export { ForkedFiber } from './fiber'
export { FiberGroup } from './fiber-group'
export { deriveConcurrent } from './make-concurrent'
export { Memo } from './memoize'
export { type Caller, type Keeper, SingleFlight } from './single-flight'
export type { AwaitedExit, NamedExit } from './supervisor'
export { timeoutSaying } from './timeout'
