import type { Kind } from '@polyfx/functor'
import type { Outcome } from '@polyfx/monad-error'

/** The URI of the Resources of the effect `F`. */
export type ResourceURI<F> = string & { readonly _resourceOf: F }

/** A Resource of `F` as generic code sees it, without its methods. */
export type Of<F, A> = Kind<ResourceURI<F>, A>

/** What `allocate` gives. */
export interface Allocated<F, A> {
  readonly value: A
  /** Releases as after a success, uncancellably, and fails if a release does. Only the first release does anything. */
  readonly release: Kind<F, void>
}

/** What `allocate` gives besides. It is no part of `Allocated`, as users make those too. */
export interface ReleaseCase<F> {
  /** Like `release`, and tells the releases how the use ended. Unless that is `Completed`, their errors are reported. */
  readonly releaseCase: (outcome: Outcome<unknown>) => Kind<F, void>
}
