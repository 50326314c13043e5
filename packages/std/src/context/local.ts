import type { Async } from '@polyfx/async'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { currentFiber, withContext } from '@polyfx/runtime'

/** A value that each fiber has for itself, such as a request id. A fiber starts with its parent's. */
export interface Local<A> {
  /** Gives the value of the innermost `provide`, or else the default. Never fails or waits, and is no cancel point. */
  readonly get: <F>(F: Async<F>) => Kind<F, A>
  /**
   * Runs `fa`, its finalizers and the fibers that it starts with `value`. The old value is back afterwards, however
   * `fa` ends. Failure and cancellation pass through.
   */
  readonly provide: <F, B>(F: Async<F>, value: A, fa: Kind<F, B>) => Kind<F, B>
  /**
   * The value in the fiber that is running, for plain code such as a logger or `reportError`. Outside a fiber, which
   * includes the rest of an async function after an `await`, it gives the default. Never throws.
   */
  readonly unsafeGet: () => A
}

/** Makes locals. */
export const Local = {
  /** A local that is `initial` wherever nothing else is provided. Make it once, as a constant. Never throws. */
  make: <A>(initial: A): Local<A> => {
    const key = {}
    const unsafeGet = (): A => {
      const locals = currentFiber()?.locals
      return locals?.has(key) ? (locals.get(key) as A) : initial
    }
    return {
      get: (F) => {
        requireInstance('Local.get', F, 'Async')
        return F.map(F.unit, unsafeGet)
      },
      provide: (F, value, fa) => {
        requireInstance('Local.provide', F, 'Async')
        return F.isEffect(fa)
          ? withContext(F, 'Local.provide', { locals: (outer) => new Map(outer).set(key, value) }, fa)
          : (guardsOf(F).badEffect('Local.provide', fa) ?? fa)
      },
      unsafeGet,
    }
  },
} as const
