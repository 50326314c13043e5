import { type Async, WaitList, WaitNode } from '@polyfx/async'
import { type Kind, requireInstance } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import type { Option } from 'fp-ts/Option'
import { none, some } from './option'

/**
 * A result that is set once, and that any number of fibers can wait for.
 *
 * It is to effects what `Promise.withResolvers()` is to Promises. Only the first `complete` or `fail` counts. The
 * members work when destructured.
 *
 * @example
 * ```ts
 * import { IO, type URI } from 'polyfx/io'
 * import { Deferred } from 'polyfx/std'
 *
 * const port = await IO.runPromise(Deferred.make<URI, number>(IO))
 *
 * const client = IO.map(port.get, (n) => console.log(`connecting to ${n}`))
 * const server = IO.followedBy(IO.sleep(10), port.complete(8080))
 *
 * await IO.runPromise(IO.parTupled(client, server)) // => connecting to 8080
 * ```
 */
export interface Deferred<F, A> {
  /** Waits until the result is set, and returns the value or fails with the error. A cancel ends only this wait. */
  readonly get: Kind<F, A>
  /** Like `get`, but never waits: it returns `Some` of the value, or `None` if the result is not set yet. */
  readonly tryGet: Kind<F, Option<A>>
  /**
   * Sets the value, wakes every waiter and returns `true`. If the result is already set, it does nothing and returns
   * `false`. Never fails or waits.
   */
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
  /**
   * An effect that makes a new `Deferred` with no result, each time it is run. Never fails or waits.
   *
   * There is no value to infer the type from, so name it: `Deferred.make<F, number>(F)`.
   */
  readonly make: <F, A>(F: Async<F>) => Kind<F, Deferred<F, A>>
} = {
  make: (F) => {
    requireInstance('Deferred.make', F, 'Async')
    return F.later(() => create(F))
  },
}
