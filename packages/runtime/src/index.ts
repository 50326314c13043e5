export { makeRuntime } from './make-runtime'
export type { MakeFiber, Run, Task, Wait } from './run'

// Shared with the other polyfx packages. The `polyfx` entry does not offer these.
export { cancelOnAbort } from './abort'
export { MAX_TIMER_MS, watchReports } from './make-runtime'
export { entered } from './async-context'
export { inContext, keepContext, requireStrand, runningStrand } from './context'
export { dumpRun, type FiberDump, type FiberInfo } from './dump'
export { PendingWait } from './pending-wait'
export { ProgramRun } from './program-run'
export { enrolled } from './roll'
export { type MakeStrand, type Shared, Strand } from './strand'
