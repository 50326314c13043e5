import type { Functor } from '@polyfx/functor'
import { uriOf, uriOver } from '@polyfx/kernel'

/** The three things that a service can give to be run. */
export type WorkKind = 'effect' | 'stream' | 'resource'

/** Which of them `value` is, if it is one of `F`. */
export function workKind<F>(F: Functor<F>, value: unknown): WorkKind | undefined {
  if (F.isEffect(value)) return 'effect'
  const uri = uriOf(value)
  if (uri === undefined) return undefined
  if (uri === uriOver('Stream', F.URI)) return 'stream'
  return uri === uriOver('Resource', F.URI) ? 'resource' : undefined
}
