import type { Kind } from '@polyfx/functor'
import type { Outcome } from '@polyfx/monad-error'

/** The name in types of the Resources of `F`, as `URI` is that of IO's effects. */
export type ResourceURI<F> = string & { readonly _resourceOf: F }

/** A Resource of `F` as generic code sees it, without its methods. */
export type Of<F, A> = Kind<ResourceURI<F>, A>

/** An acquired value and the effect that releases it, as a Resource's `allocate` returns them. */
export interface Allocated<F, A> {
  /** The acquired value, which is good until it is released. */
  readonly value: A
  /**
   * Releases the value, and tells each release that the use `Completed`. It cannot be cancelled, and fails if a release
   * does. Running it again does nothing.
   *
   * Whoever runs it, the releases see the `Local`s and `AsyncLocalStorage` stores of the place that acquired the value.
   */
  readonly release: Kind<F, void>
}

/**
 * The further member of what `allocate` returns, which releases after a use that did not succeed.
 *
 * It is apart from {@link Allocated} so that one of your own making need not have it.
 */
export interface ReleaseCase<F> {
  /**
   * Like `release`, but tells each release that the use ended with `outcome`, so that a transaction can roll back.
   * Unless that is `Completed`, the error of a release goes to `reportError`, and this does not fail.
   */
  readonly releaseCase: (outcome: Outcome<unknown>) => Kind<F, void>
}
