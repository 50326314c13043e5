import { expected } from '@polyfx/kernel'
import type { ConcurrentEffect } from './effect'

/** The URI of an interpreter that was chosen at run time. No effect of a named interpreter fits it. */
export type AnyURI = string & { readonly _chosen: 'at run time' }

/**
 * Gives one type to an interpreter that is chosen at run time.
 *
 * `flag ? PromiseK : IO` is a union of two instances, which no generic function accepts. This returns the same object
 * as a `ConcurrentEffect<AnyURI>`. It throws a `TypeError` if that is no {@link ConcurrentEffect}.
 *
 * Build the whole program with the result: an effect of `IO` does not compile there. The compiler cannot tell two
 * chosen interpreters apart, so mixing those fails only when it runs, with a `TypeError`.
 *
 * @example
 * ```ts
 * import { anyInterpreter, type Async } from 'polyfx'
 * import { IO } from 'polyfx/io'
 * import { PromiseK } from 'polyfx/promise'
 *
 * function greet<F>(F: Async<F>) {
 *   return F.as(F.sleep(1), 'hello')
 * }
 *
 * const F = anyInterpreter(process.argv.includes('--promise') ? PromiseK : IO)
 *
 * console.log(await F.runPromise(greet(F))) // => hello
 * ```
 */
export function anyInterpreter(
  F: Readonly<Record<keyof ConcurrentEffect<unknown>, unknown>>,
): ConcurrentEffect<AnyURI> {
  if (typeof F?.runOutcome === 'function') return F as ConcurrentEffect<AnyURI>
  throw expected('anyInterpreter', 'an interpreter such as IO', F)
}
