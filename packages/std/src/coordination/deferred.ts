import { type Async, WaitList, WaitNode } from '@polyfx/async'
import { type Kind, requireInstance } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import type { Option } from 'fp-ts/Option'
import { none, some } from './option'

/** A result that is set once, and that any number of fibers can wait for. */
export interface Deferred<F, A> {
  /** Waits for the value, or fails with the error. A cancel ends this wait only, and leaves nothing behind. */
  readonly get: Kind<F, A>
  /** Like `get`, but gives `None` where that would wait. */
  readonly tryGet: Kind<F, Option<A>>
  /** Sets the value and wakes every waiter. Gives `false`, and does nothing, if it is already set. Never fails or waits. */
  readonly complete: (value: A) => Kind<F, boolean>
  /** Like `complete`, with an error for `get` to fail with. */
  readonly fail: (error: unknown) => Kind<F, boolean>
}

class Getter<A> extends WaitNode<A> {
  get waitsOn(): string {
    return 'Deferred.get'
  }
}

function create<F, A>({ later, wait }: Async<F>): Deferred<F, A> {
  const waiters = new WaitList<A>()
  let result: Outcome<A> | undefined
  const settle = (outcome: Outcome<A>): Kind<F, boolean> =>
    later(() => {
      if (result) return false
      result = outcome
      waiters.answerAll(outcome)
      return true
    })
  return {
    get: wait<A>((waiter) => (result ? waiter.resume(result) : waiters.add(new Getter(waiter)))),
    tryGet: later(() => {
      if (result?._tag === 'Failed') throw result.error
      return result?._tag === 'Completed' ? some(result.value) : none
    }),
    complete: (value) => settle(Outcome.completed(value)),
    fail: (error) => settle(Outcome.failed(error)),
  }
}

/** Makes a `Deferred`. */
export const Deferred: {
  /** Each run makes a new one that is not set. Never fails or waits. */
  readonly make: <F, A>(F: Async<F>) => Kind<F, Deferred<F, A>>
} = {
  make: (F) => {
    requireInstance('Deferred.make', F, 'Async')
    return F.later(() => create(F))
  },
}
