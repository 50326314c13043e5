import type { Concurrent, Fiber } from '@polyfx/concurrent'
import { guards, type Kind } from '@polyfx/functor'
import { requireInstance } from '../require-instance'
import { forkIn, type Members, membership } from './members'
import type { Resource } from './resource'

/** A lifetime for fibers. Closing it cancels those that still run, all at once, and waits for their finalizers. */
export interface Scope<F> {
  /**
   * Like `F.fork`, but the fiber ends with the scope at the latest. Its failure stops no other fiber: it goes to
   * whoever joins, or else is reported. Once the scope has begun to close, fails with a `ScopeClosedError`.
   */
  readonly fork: <A>(fa: Kind<F, A>) => Kind<F, Fiber<F, A>>
}

function scopeOf<F>(F: Concurrent<F>, members: Members<F>): Scope<F> {
  const { badEffect } = guards(F)
  return { fork: (fa) => badEffect('Scope.fork', fa) ?? forkIn(F, members, fa) }
}

/** Makes scopes. */
export const Scope = {
  /** A scope that is open while the Resource is held. Its release cannot be cancelled, and never fails. */
  make: <F>(F: Concurrent<F>): Resource<F, Scope<F>> => {
    requireInstance('Scope.make', F, 'Concurrent')
    return membership(F).map((members) => scopeOf(F, members))
  },
} as const
