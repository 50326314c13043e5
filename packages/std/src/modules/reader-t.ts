import { requireInstance } from '@polyfx/functor'
import type { Monad } from '@polyfx/monad'
import { readerClass } from './reader-classes'
import { readerCore } from './reader-core'
import type { ReaderOver } from './reader-types'

/** The environment is only a type, so one instance serves every `R`. */
const instances = /* @__PURE__ */ new WeakMap<object, unknown>()

/**
 * Makes an instance whose effects can ask for an environment while they run: `readerT<Env>()(F)`.
 *
 * Build a program with the instance that it returns, here `R`, as you would with `F`. In it, `R.ask` returns the
 * environment, and `R.lift` brings in an effect of `F`. Such a program cannot run by itself: `R.provide` supplies the
 * environment, and returns an effect of `F`. Its type is `ReaderK<Env, F, A>`.
 *
 * It suits a program that is run against many environments. For the services of an application, which are built once,
 * `wire` is simpler. An environment from `wire` can be provided like any other.
 *
 * - `F` may be any `Monad`. `R` has the same typeclass as `F`, up to `Concurrent`. Its effects fail, wait and are
 *   cancelled exactly as those of `F` do, so queues, Resources and retries work on it unchanged.
 * - It takes two calls so that you can name `Env` and have `F` inferred. It throws a `TypeError` at once if you give
 *   `F` to the first call, or if `F` is not a `Monad`.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { readerT } from 'polyfx/std'
 *
 * const R = readerT<{ user: string }>()(IO)
 *
 * const greeting = R.fx(function* ($) {
 *   const { user } = yield* $(R.ask)
 *   return yield* $(R.lift(IO.effect(async () => `hello, ${user}`)))
 * })
 * const asGuest = R.local(greeting, (env) => ({ ...env, user: 'guest' }))
 *
 * const program = R.provide(R.parTupled(greeting, asGuest), { user: 'admin' })
 * console.log(await IO.runPromise(program)) // => [ 'hello, admin', 'hello, guest' ]
 * ```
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
