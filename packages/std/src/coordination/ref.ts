import type { MonadDefer } from '@polyfx/async'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { describe } from '@polyfx/kernel'

/**
 * A value that fibers share, and can change without losing each other's writes.
 *
 * Between a `get` and a `set`, another fiber may change the value. `update` and `modify` read and write in one step, so
 * nothing comes between. No member waits, and a cancel comes either before it or after it. The members work when
 * destructured.
 *
 * For a change that needs an effect, use `updateEffect`, `modifyEffect` or `modifyThen`.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { Ref } from 'polyfx/std'
 *
 * const counter = await IO.runPromise(Ref.make(IO, 1))
 * const ticket = (name: string) => counter.modify((n) => [n + 1, `${name}-${n}`])
 *
 * console.log(await IO.runPromise(IO.parTraverse(['a', 'b', 'c'], ticket))) // => [ 'a-1', 'b-2', 'c-3' ]
 * ```
 */
export interface Ref<F, A> {
  /** The current value. Never fails. */
  readonly get: Kind<F, A>
  /** Replaces the value. Never fails. */
  readonly set: (value: A) => Kind<F, void>
  /**
   * Replaces the value with `f(value)`, in one step. If `f` throws, the effect fails and the value stays.
   *
   * `f` cannot wait. An `async` function would store its Promise, which the types refuse unless the `Ref` holds
   * Promises. Use `updateEffect` for that.
   */
  readonly update: (f: (value: A) => A) => Kind<F, void>
  /** Like `update`, but `f` returns `[next, result]`: `next` is stored, and `result` is the effect's result. */
  readonly modify: <B>(f: (value: A) => readonly [next: A, result: B]) => Kind<F, B>
}

/** Passes on what the callback of `where` returned, or throws a `TypeError` if that is no pair. */
export function pair<A, B>(where: string, returned: readonly [A, B]): readonly [A, B] {
  const isArray = Array.isArray(returned)
  if (isArray && returned.length === 2) return returned
  const what = isArray ? `an array of ${returned.length}` : describe(returned)
  throw new TypeError(`${where}: the callback must return [next, result], but returned ${what}`)
}

/** Makes a `Ref`. */
export const Ref: {
  /** An effect that makes a new `Ref` holding `initial`, each time it is run. Never fails or waits. */
  readonly make: <F, A>(F: MonadDefer<F>, initial: A) => Kind<F, Ref<F, A>>
} = {
  make: (F, initial) => {
    requireInstance('Ref.make', F, 'MonadDefer')
    const { later } = F
    const { badFunction } = guardsOf(F)
    return later(() => {
      let current = initial
      return {
        get: later(() => current),
        set: (value) => later(() => void (current = value)),
        update: (f) => badFunction('Ref.update', f) ?? later(() => void (current = f(current))),
        modify: (f) =>
          badFunction('Ref.modify', f) ??
          later(() => {
            const [next, result] = pair('Ref.modify', f(current))
            current = next
            return result
          }),
      }
    })
  },
}
