import type { ConcurrentEffect } from '@polyfx/effect'
import type { Kind } from '@polyfx/functor'

/** Stands for the URI of whichever instance is under test. */
export type U = 'F'

/** An effect of the instance under test. */
export type Eff<A = unknown> = Kind<U, A>

/** The instance under test. A suite touches only the members of its own class, which it has checked are there. */
export type Instance = ConcurrentEffect<U>
