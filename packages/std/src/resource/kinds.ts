import type { Kind } from '@polyfx/functor'
import type { Outcome } from '@polyfx/monad-error'

/** The URI of the Resources of the effect `F`. */
export type ResourceURI<F> = string & { readonly _resourceOf: F }

/** A Resource of `F` as generic code sees it, without its methods. */
export type Of<F, A> = Kind<ResourceURI<F>, A>

/** What `allocate` gives. */
export interface Allocated<F, A> {
  readonly value: A
  /** Releases, uncancellably, and fails if a release does. Only its first run does anything. */
  readonly release: Kind<F, void>
  /** Like `release`, and tells how the use ended. After a failure or a cancel, an error in releasing is reported. */
  readonly releaseCase: (outcome: Outcome<unknown>) => Kind<F, void>
}
