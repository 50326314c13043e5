import type { Runtime } from '@polyfx/async'
import { type ConcurrentEffect, makeConcurrentEffect } from '@polyfx/effect'
import type { Kind } from '@polyfx/functor'
import type { URI } from './lazy'
import { primitives } from './primitives'

/** An effect of the `PromiseK` interpreter. Unlike a Promise, it does nothing until it is run. */
export type PromiseK<A> = Kind<URI, A>

declare module 'fp-ts/HKT' {
  interface URItoKind<A> {
    readonly 'polyfx/Promise': PromiseK<A>
  }
}

/** A `PromiseK` that runs on `runtime`; the platform supplies what that leaves out. Throws a `TypeError` on a bad member. */
export function makePromiseK(runtime?: Partial<Runtime>): ConcurrentEffect<URI> {
  return makeConcurrentEffect(primitives, runtime)
}

/** The interpreter of lazy functions that wait on native promises. Cancellable, with finalizers. */
export const PromiseK: ConcurrentEffect<URI> = makePromiseK()
