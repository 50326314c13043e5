import { type Async, WaitList, WaitNode } from '@polyfx/async'
import { guardsOf, type Kind, notAnEffect, requireInstance } from '@polyfx/functor'
import { expected, isPromiseOrEffect } from '@polyfx/kernel'
import { done, Outcome } from '@polyfx/monad-error'
import { pair, type Ref } from './ref'

/** State that outlives the views that show it. A change is a new value: `Object.is` tells them apart. */
export interface StateCache<F, A> {
  /** The newest state. Never fails or waits. */
  readonly get: Kind<F, A>
  /** Replaces the state. Never fails, and does not wait for observers. */
  readonly set: (state: A) => Kind<F, void>
  /** Like `set`, with what `f` makes of the state. A throw in `f` is a failure, and changes nothing. */
  readonly update: (f: (state: A) => A) => Kind<F, void>
  /**
   * Calls `render` with the newest state at once, and again after a change, until it is cancelled or `render` fails.
   * An effect that `render` returns is run to its end first. An observer that falls behind skips to the newest state.
   */
  readonly observe: (render: (state: A) => unknown) => Kind<F, never>
  /** Calls `listener` within each change, until the result is called. A throw in it goes to `reportError`. */
  readonly subscribe: (listener: () => void) => () => void
  /** The newest state, read outside any effect. With `subscribe`, it suits React's `useSyncExternalStore`. */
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
  /** Each run makes a new one that holds `initial`. It is a `Ref` too, so it has `modify`. Never fails or waits. */
  readonly make: <F, A>(F: Async<F>, initial: A) => Kind<F, StateCache<F, A> & Ref<F, A>>
} = {
  make: (F, initial) => {
    requireInstance('StateCache.make', F, 'Async')
    return F.later(() => create(F, initial))
  },
}
