import type { Concurrent, Fiber } from '@polyfx/concurrent'
import { guards, type Kind } from '@polyfx/functor'
import { requireInstance } from '../require-instance'
import { lift } from './constructors'
import { forkIn, membership } from './members'
import type { Recipe } from './recipe'

/** See `Resource.background`. A scope holds no handle, so a failure that nobody can join is reported before the release. */
export function background<F, A>(F: Concurrent<F>, fa: Kind<F, A>): Recipe<F, Fiber<F, A>> {
  requireInstance('Resource.background', F, 'Concurrent')
  const misuse = guards(F).badEffect('Resource.background', fa)
  return membership(F).chain((members) => lift(F, misuse ?? forkIn(F, members, fa)))
}
