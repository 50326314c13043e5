import type { Async } from '@polyfx/async'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { currentFiber, withContext } from '@polyfx/runtime'

/**
 * A value that follows a piece of work without being passed to every function, such as a request id.
 *
 * `provide` sets it for one effect, and `get` reads it anywhere inside. It needs nothing of the host, so it works in a
 * browser. For a value that Promise code must see after an `await`, use `within` and an `AsyncLocalStorage`.
 *
 * - Each fiber has its own value, and starts with the one that its parent had at the fork. What it provides never
 *   reaches its parent or a sibling.
 * - A new run, as by `runPromise`, starts with every local at its default.
 * - A finalizer sees the value of the place where it was installed. `reportError` sees that of the fiber that failed.
 * - Shared work, such as a `memoize` or a `Cache`'s lookup, sees the value of the caller that started it.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { Local } from 'polyfx/std'
 *
 * const requestId = Local.make('none')
 * const log = (line: string) => IO.map(requestId.get(IO), (id) => console.log(`[${id}] ${line}`))
 *
 * const handle = IO.followedBy(IO.sleep(10), log('saved'))
 *
 * await IO.runPromise(IO.followedBy(requestId.provide(IO, 'r-17', handle), log('idle')))
 * // => [r-17] saved
 * // => [none] idle
 * ```
 */
export interface Local<A> {
  /**
   * Returns the value of the innermost `provide`, or else the default. It never fails or waits, and a pending cancel
   * does not stop it.
   */
  readonly get: <F>(F: Async<F>) => Kind<F, A>
  /**
   * Runs `fa`, its finalizers and the fibers that it starts with this local set to `value`. The old value is back
   * afterwards, however `fa` ends.
   *
   * Nothing else changes: `fa` fails and is cancelled as it would be without it, and an outer `poll` works inside it.
   * To provide a value to a Stream or a Resource, use `around`.
   */
  readonly provide: <F, B>(F: Async<F>, value: A, fa: Kind<F, B>) => Kind<F, B>
  /**
   * Returns the value to plain code that a fiber calls, such as a logger or `reportError`. Never throws.
   *
   * Outside a fiber it returns the default. That includes the rest of an async function after an `await`.
   */
  readonly unsafeGet: () => A
}

/** Makes a `Local`. */
export const Local = {
  /** Returns a local whose default is `initial`. It is no effect: call it once, and keep the result in a constant. */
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
