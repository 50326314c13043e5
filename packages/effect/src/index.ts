export type { CancellableRunOptions, ConcurrentEffect, Effect, RunOptions } from './effect'
export { type EffectPrimitive, makeConcurrentEffect, makeEffect } from './make-effect'
