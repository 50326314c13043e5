import { expected } from '@polyfx/kernel'
import type { ConcurrentEffect } from './effect'

/** The URI of an interpreter that was chosen at run time. No effect of a named interpreter fits it. */
export type AnyURI = string & { readonly _chosen: 'at run time' }

/**
 * Gives one type to a choice between interpreters: `anyInterpreter(flag ? PromiseK : IO)`. It returns its argument,
 * so failure and cancellation are that interpreter's. Throws a `TypeError` if that is not a `ConcurrentEffect`.
 */
export function anyInterpreter(
  F: Readonly<Record<keyof ConcurrentEffect<unknown>, unknown>>,
): ConcurrentEffect<AnyURI> {
  if (typeof F?.runOutcome === 'function') return F as ConcurrentEffect<AnyURI>
  throw expected('anyInterpreter', 'an interpreter such as IO', F)
}
