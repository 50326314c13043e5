export { makeRuntime } from './make-runtime'
export type { MakeFiber, Run, Task, Wait } from './run'

// Shared with the other polyfx packages. The `polyfx` entry does not offer these.
export { cancelOnAbort } from './abort'
export { MAX_TIMER_MS, watchReports } from './make-runtime'
export { ProgramRun } from './program-run'
