import type { Kind } from '@polyfx/functor'
import { type Copy, thisCopy } from '@polyfx/kernel'
import type { Outcome } from '@polyfx/monad-error'

/** The name of `PromiseK` at run time. */
export const URI = 'polyfx/Promise'

/** The name of `PromiseK` in types, for where a type asks for an `F`, as in `Kind<URI, A>`. */
export type URI = typeof URI

/**
 * An effect: a function that has not been called yet. It is boxed so that it can be told from other functions,
 * and so that it is never a thenable. `C` is the context that it is called with.
 */
export class Lazy<C> {
  constructor(
    readonly call: (context: C) => Step<C>,
    /** Set for a plain `of` or `throwError`, which has no work left to cancel. */
    readonly outcome: Outcome<unknown> | undefined,
  ) {}

  get _URI(): URI {
    return URI
  }

  get _copy(): Copy {
    return thisCopy
  }

  /** Shows when an effect is printed in place of its result. */
  get [Symbol.toStringTag](): string {
    return 'PromiseK effect, not run'
  }
}

/** What a call gives: an outcome, an effect to call in its place, or `undefined` if the fiber is suspended. */
export type Step<C> = Outcome<unknown> | Lazy<C> | undefined

/** The one cast from a lazy function to the type that users see. */
export const toKind = <C>(lazy: Lazy<C>): Kind<URI, never> => lazy as unknown as Kind<URI, never>

/** The one cast back. */
export const toLazy = <C>(fa: Kind<URI, unknown>): Lazy<C> => fa as unknown as Lazy<C>
