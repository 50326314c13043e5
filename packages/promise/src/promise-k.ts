import type { Runtime } from '@polyfx/async'
import { type ConcurrentEffect, makeConcurrentEffect } from '@polyfx/effect'
import type { Kind } from '@polyfx/functor'
import type { URI } from './lazy'
import { primitives } from './primitives'

/**
 * The interpreter that is made of lazy functions and native promises, and the type of its effects.
 *
 * It has every operation of a {@link ConcurrentEffect}, and a program gives the same results and cleans up as on `IO`.
 * Choose it if a callback must never resume the program within its own call. Otherwise `IO` is faster, and serves
 * Promise callers as well.
 *
 * The type `PromiseK<A>` is short for `Kind<URI, A>`. Unlike a Promise, it does nothing until it is run, and can be
 * cancelled.
 *
 * @example
 * ```ts
 * import * as E from 'fp-ts/lib/Either.js'
 * import { PromiseK } from 'polyfx/promise'
 *
 * let click = () => {}
 * const clicked = PromiseK.async<void>((callback) => (click = () => callback(E.right(undefined))))
 * const running = PromiseK.runPromise(PromiseK.map(clicked, () => console.log('program goes on')))
 *
 * click()
 * console.log('click returned') // => click returned
 * await running // => program goes on
 * ```
 */
export type PromiseK<A> = Kind<URI, A>

declare module 'fp-ts/HKT' {
  interface URItoKind<A> {
    readonly 'polyfx/Promise': PromiseK<A>
  }
}

/**
 * Makes a `PromiseK` with a {@link Runtime} of your own, to send stray errors to your logger or to change the clock.
 *
 * What `runtime` leaves out has its default. It throws a `TypeError` on a bad member of `runtime`.
 *
 * @example
 * ```ts
 * import { makePromiseK } from 'polyfx/promise'
 *
 * const F = makePromiseK({ now: () => Date.UTC(2030, 0, 1) })
 *
 * const year = F.map(F.now, (now) => new Date(now).getUTCFullYear())
 *
 * console.log(await F.runPromise(year)) // => 2030
 * ```
 */
export function makePromiseK(runtime?: Partial<Runtime>): ConcurrentEffect<URI> {
  return makeConcurrentEffect(primitives, runtime)
}

/** The instance that builds and runs `PromiseK` effects, on the default runtime. */
export const PromiseK: ConcurrentEffect<URI> = makePromiseK()
