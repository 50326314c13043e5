/*
 * What every interpreter shares. An interpreter knows how to take a step, and this package knows when, and in what context.
 *
 * - `program-run`: one run of a program. It has a main fiber, a `Runtime`, and a `registry` of its other
 *   fibers, each of which stands for its `family`.
 * - `fiber-context`: the runtime's side of each fiber. IO's fiber extends it, and any other gets a `fiber-adapter`,
 *   which it sees as the `Run` of `run`.
 * - `pending-wait`: the rules of a wait, which is the only way for a fiber to suspend.
 * - `make-runtime`: the default `Runtime`. Its scheduler is `task-queue`, and `fairness` ends its slices and turns.
 * - `async-context` and `zone` carry the host's context between steps, and `request-context` workerd's request.
 *   `context` changes a fiber's for one effect.
 * - `dump` lists a run's fibers as `fiber-info`, with the `holders` of what they want and their `releases`, and
 *   `dump-text` lays that out.
 * - `abort` cancels runs from an `AbortSignal`.
 *
 * State that belongs to no run:
 *
 * - Of the process, shared by compatible copies of polyfx: the fiber that has the thread (`running`, in @polyfx/monad),
 *   with its hooks for reports, `releases` and the list of `every-run`; and the young fibers of `registry`.
 * - Of this copy: the default task queue, the clock of `fairness`, the watched signals of `abort`, the numbers of runs in
 *   `dump`, and in `fiber-context` the depth of nested steps and the change of context that is under way.
 */
export { makeRuntime } from './make-runtime'
export type { MakeFiber, Run, Task, Wait } from './run'

// Shared with the other polyfx packages. The `polyfx` entry does not offer these.
export { cancelOnAbort } from './abort'
export { entered, type Snapshot } from './async-context'
export { keepCallersContext, keepContext, requireFiber, currentFiber, withContext } from './context'
export { dumpRun, liveFibers } from './dump'
export { watchRuns } from './every-run'
export { fiberMaker } from './fiber-adapter'
export type { FiberDump, FiberInfo } from './fiber-info'
export { type Locals, type MakeFiberContext, type QueuedTask, type RunState, FiberContext } from './fiber-context'
export { type Contended, type Holder, holderOf, UPKEEP } from './holders'
export { MAX_TIMER_MS, watchReports } from './make-runtime'
export { PendingWait } from './pending-wait'
export { ProgramRun } from './program-run'
export { watchReleases } from './releases'
