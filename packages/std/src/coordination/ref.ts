import type { MonadDefer } from '@polyfx/async'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { describe } from '@polyfx/kernel'

/** A value that fibers share. Each member is one step that never waits: a cancel comes before it or after it. */
export interface Ref<F, A> {
  /** The current value. Never fails. */
  readonly get: Kind<F, A>
  /** Replaces the value. Never fails. */
  readonly set: (value: A) => Kind<F, void>
  /**
   * Replaces the value with what `f` makes of it. A throw in `f` is a failure, and changes nothing. For an `f` that
   * must wait, use `updateEffect`.
   */
  readonly update: (f: (value: A) => A) => Kind<F, void>
  /** Like `update`, where `f` gives the new value and a result, in that order. */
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
  /** Each run makes a new one that holds `initial`. Never fails or waits. */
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
