import type { Async } from '@polyfx/async'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { entered, withContext } from '@polyfx/runtime'

/**
 * Runs `fa`, its finalizers and the fibers that it starts in the context in which `enter` calls `go`, as in
 * `within(F, (go) => storage.run(store, go), fa)`. The old context is back afterwards, however `fa` ends. Failure and
 * cancellation pass through. `enter` may be called more than once. If it throws, or does not call `go` at once, that
 * is a failure and `fa` is not run.
 */
export function within<F, A>(F: Async<F>, enter: (go: () => void) => unknown, fa: Kind<F, A>): Kind<F, A> {
  requireInstance('within', F, 'Async')
  if (typeof enter === 'function' && F.isEffect(fa)) {
    return withContext(F, 'within', { snapshot: (outer) => entered(enter, outer) }, fa)
  }
  const { badEffect, badFunction } = guardsOf(F)
  return badFunction('within', enter) ?? badEffect('within', fa) ?? fa
}
