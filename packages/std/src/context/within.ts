import type { Async } from '@polyfx/async'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { entered, withContext } from '@polyfx/runtime'

/**
 * Runs an effect inside an `AsyncLocalStorage` store, or any context that is entered as with `storage.run`.
 *
 * `enter` is given a function `go`, and must call it at once, inside the context. `fa`, its finalizers, the fibers that
 * it starts and the Promise code that it calls all see that context. The old one is back afterwards, however `fa` ends.
 * Nothing else changes: `fa` fails and is cancelled as it would be without it.
 *
 * - If `enter` throws, or does not call `go` at once, the effect fails and `fa` is not run.
 * - `enter` may be called more than once. On a host with no `AsyncLocalStorage`, it is called around each step.
 * - A store that `fa` sets with `enterWith` holds for the rest of its fiber, or until `within` ends.
 * - The `poll` of an outer `uncancellable` works inside it. But if an error handler returns a `within` while a cancel
 *   is pending, the cancel takes effect before it begins, as it does before an `uncancellable`.
 * - To put a context around a Stream or a Resource, use it inside `around`.
 *
 * @example
 * ```ts
 * import { AsyncLocalStorage } from 'node:async_hooks'
 * import { IO } from 'polyfx/io'
 * import { within } from 'polyfx/std'
 *
 * const tenant = new AsyncLocalStorage<string>()
 *
 * const query = IO.effect(async () => {
 *   await Promise.resolve()
 *   return `rows of ${tenant.getStore()}`
 * })
 * const queryAs = (id: string) => within(IO, (go) => tenant.run(id, go), query)
 *
 * console.log(await IO.runPromise(IO.parTraverse(['a', 'b'], queryAs))) // => [ 'rows of a', 'rows of b' ]
 * ```
 */
export function within<F, A>(F: Async<F>, enter: (go: () => void) => unknown, fa: Kind<F, A>): Kind<F, A> {
  requireInstance('within', F, 'Async')
  if (typeof enter === 'function' && F.isEffect(fa)) {
    return withContext(F, 'within', { snapshot: (outer) => entered(enter, outer) }, fa)
  }
  const { badEffect, badFunction } = guardsOf(F)
  return badFunction('within', enter) ?? badEffect('within', fa) ?? fa
}
