export { anyInterpreter, type AnyURI } from './any-interpreter'
export type { CancellableRunOptions, ConcurrentEffect, Effect, RunOptions } from './effect'
export { type EffectPrimitive, makeConcurrentEffect, makeEffect } from './make-effect'

// Shared with the other polyfx packages. The `polyfx` entry does not offer these.
export { runners, type StartOptions } from './runners'
