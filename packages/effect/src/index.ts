export type { CancellableRunOptions, ConcurrentEffect, Effect, RunOptions } from './effect'
export { type EffectPrimitive, makeConcurrentEffect, makeEffect } from './make-effect'
export { pipeable } from './pipeable'
export type {
  PipeableApplicative,
  PipeableAsync,
  PipeableBracket,
  PipeableConcurrent,
  PipeableFunctor,
  PipeableMonad,
  PipeableMonadError,
} from './pipeable-types'
export type { MakeFiber, Run, Task, Wait } from './run'

// Shared with the other polyfx packages. The `polyfx` entry does not offer these.
export { makeRuntime, MAX_TIMER_MS } from './make-runtime'
export { ProgramRun } from './program-run'
