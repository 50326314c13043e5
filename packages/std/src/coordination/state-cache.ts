import { type Async, WaitList, WaitNode } from '@polyfx/async'
import { guardsOf, type Kind, notAnEffect, requireInstance } from '@polyfx/functor'
import { expected, isPromiseOrEffect } from '@polyfx/kernel'
import { done, Outcome } from '@polyfx/monad-error'
import { pair, type Ref } from './ref'

/**
 * Holds the newest state of some work, for views that come and go.
 *
 * A screen that closes and opens again should show how far a download has got. The work calls `set` or `update`, and
 * never waits for a view. A view runs `observe`, which shows the newest state at once, and then follows it. A UI
 * library that knows nothing of effects uses `subscribe` and `getSnapshot`.
 *
 * - States are compared with `Object.is`, so make a new object for each change. Nobody is told of a change that is made
 *   in place.
 * - An observer that falls behind skips to the newest state. To see every value, use a `Queue` or a `Topic`.
 * - What `StateCache.make` returns is a {@link Ref} too, so it has `modify`, and works with `updateEffect`.
 * - The members work when destructured.
 *
 * @example
 * ```ts
 * import { IO, makeIO } from 'polyfx/io'
 * import { StateCache } from 'polyfx/std'
 * import { runVirtual } from 'polyfx/testkit'
 *
 * const progress = await IO.runPromise(StateCache.make(IO, 0))
 *
 * const download = IO.traverse([25, 50, 75], (percent) => IO.followedBy(progress.set(percent), IO.sleep(100)))
 * // This view opens late, and is cancelled when the download ends.
 * const view = IO.followedBy(
 *   IO.sleep(150),
 *   progress.observe((percent) => console.log(`${percent}%`)),
 * )
 *
 * await runVirtual(makeIO, () => IO.race(download, view))
 * // => 50%
 * // => 75%
 * ```
 */
export interface StateCache<F, A> {
  /** The newest state. Never fails or waits. */
  readonly get: Kind<F, A>
  /** Replaces the state. Never fails, and does not wait for observers. */
  readonly set: (state: A) => Kind<F, void>
  /** Replaces the state with `f(state)`, as `set` does. If `f` throws, the effect fails and the state stays. */
  readonly update: (f: (state: A) => A) => Kind<F, void>
  /**
   * Calls `render` with the newest state at once, and again after each change, until it is cancelled or `render` fails.
   *
   * `render` is a plain function, or returns an effect, which is run to its end before the next call. States that come
   * and go meanwhile are skipped. If `render` returns a Promise, `observe` fails with a `TypeError`: wrap it in
   * `F.effect`.
   */
  readonly observe: (render: (state: A) => unknown) => Kind<F, never>
  /**
   * Adds a listener, and returns the function that removes it. It is a plain function, and no effect.
   *
   * `listener` is called synchronously during each change, and reads the state with `getSnapshot`. If it throws, the
   * error goes to `reportError`, and the other listeners are still called. `subscribe` throws a `TypeError` if
   * `listener` is not a function.
   */
  readonly subscribe: (listener: () => void) => () => void
  /**
   * Returns the newest state to plain code. In React, write `useSyncExternalStore(state.subscribe, state.getSnapshot)`.
   */
  readonly getSnapshot: () => A
}

class Observer extends WaitNode<void> {
  get waitsOn(): string {
    return 'StateCache.observe'
  }
}

function create<F, A>(F: Async<F>, initial: A): StateCache<F, A> & Ref<F, A> {
  const { unit, chain, defer, later, wait } = F
  const { badFunction } = guardsOf(F)
  const observers = new WaitList<void>()
  const subscriptions = new Set<{ readonly listener: () => void }>()
  let state = initial

  const change = <B>(f: (state: A) => readonly [A, B]): Kind<F, B> =>
    wait((waiter, { runtime }) => {
      const before = state
      const [next, result] = f(before)
      state = next
      if (!Object.is(state, before)) {
        observers.answerAll(done)
        // A copy, since a listener may subscribe another, which has not missed this change.
        for (const subscription of [...subscriptions]) {
          const { listener } = subscription
          try {
            if (subscriptions.has(subscription)) listener()
          } catch (error) {
            runtime.reportError(error)
          }
        }
      }
      waiter.resume(Outcome.completed(result))
    })

  const observe = (render: (state: A) => unknown): Kind<F, never> => {
    const show = (): Kind<F, never> => {
      const shown = state
      const result = render(shown)
      const isEffect = F.isEffect(result)
      if (!isEffect && isPromiseOrEffect(result)) throw notAnEffect('StateCache.observe', F.URI, render, result)
      const changed = wait<void>((waiter) =>
        Object.is(state, shown) ? observers.add(new Observer(waiter)) : waiter.resume(done),
      )
      const next = (): Kind<F, never> => (Object.is(state, shown) ? chain(changed, next) : show())
      return chain(isEffect ? result : unit, next)
    }
    return defer(show)
  }

  return {
    get: later(() => state),
    set: (next) => change(() => [next, undefined]),
    update: (f) => badFunction('StateCache.update', f) ?? change((state) => [f(state), undefined]),
    modify: (f) => badFunction('StateCache.modify', f) ?? change((state) => pair('StateCache.modify', f(state))),
    observe: (render) => badFunction('StateCache.observe', render) ?? observe(render),
    subscribe: (listener) => {
      if (typeof listener !== 'function') throw expected('StateCache.subscribe', 'a function', listener)
      const subscription = { listener }
      subscriptions.add(subscription)
      return () => void subscriptions.delete(subscription)
    },
    getSnapshot: () => state,
  }
}

/** Makes a `StateCache`. */
export const StateCache: {
  /** An effect that makes a new `StateCache` holding `initial`, each time it is run. Never fails or waits. */
  readonly make: <F, A>(F: Async<F>, initial: A) => Kind<F, StateCache<F, A> & Ref<F, A>>
} = {
  make: (F, initial) => {
    requireInstance('StateCache.make', F, 'Async')
    return F.later(() => create(F, initial))
  },
}
