import { requireInstance } from '@polyfx/functor'
import type { Monad } from '@polyfx/monad'
import { readerClass } from './reader-classes'
import { readerCore } from './reader-core'
import type { ReaderOver } from './reader-types'

/** The environment is only a type, so one instance serves every `R`. */
const instances = /* @__PURE__ */ new WeakMap<object, unknown>()

/**
 * `readerT<Env>()(F)` adds an environment to any `Monad`, and keeps its class, its failures and its cancellation. It
 * takes two calls so that you can name `Env` and have `F` inferred. Throws a `TypeError` if `F` is not a `Monad`.
 */
export function readerT<R>(): ReaderOver<R>
export function readerT(...misplaced: unknown[]): unknown {
  if (misplaced.length > 0) throw new TypeError('readerT: call it twice, as readerT<Env>()(F)')
  return <F>(F: Monad<F>) => {
    requireInstance('readerT', F, 'Monad')
    if (!instances.has(F)) {
      const core = readerCore(F)
      instances.set(F, { ...readerClass(F, core), ...core.members })
    }
    return instances.get(F)
  }
}
