import type { Canceller, Waiter } from '@polyfx/async'
import { type Concurrent, FiberGroup, type Supervisor } from '@polyfx/concurrent'
import { guardsOf, type Kind, requireInstance, type ValueOf } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { isRaised } from '../raise/raised'

/** One run of `firstSuccess`. It answers when the last side has ended. */
function start<F, A>(fas: ReadonlyArray<Kind<F, A>>, waiter: Waiter<A>, supervisor: Supervisor<F>): Canceller {
  const errors = new Array<unknown>(fas.length)
  const sides = new FiberGroup()
  let failures = 0
  let winner: Outcome<A> | undefined

  const resume = (outcome: Outcome<A>, index: number): void => {
    if (outcome._tag === 'Failed') {
      errors[index] = outcome.error
      failures++
    } else if (outcome._tag === 'Completed' && !winner) {
      winner = outcome
      sides.cancel()
    }
    if (sides.size > 0) return
    if (failures < fas.length) waiter.resume(winner ?? Outcome.cancelled)
    else if (errors.every(isRaised)) waiter.resume(Outcome.failed(errors[0]))
    else waiter.resume(Outcome.failed(new AggregateError(errors, `firstSuccess: all ${failures} effects failed`)))
  }

  fas.forEach((fa, index) => sides.spawn(supervisor, fa, { isAwaited: true, resume }, index))
  return { cancel: () => sides.cancel(), waitsOn: 'firstSuccess' }
}

/**
 * Runs effects at the same time, and returns the first success, as `Promise.any` does.
 *
 * Unlike `race`, it ignores a failure while another effect may still succeed. Before it returns, it cancels the others
 * and waits for their finalizers. A cancel reaches all of them.
 *
 * - If all fail, it fails with an `AggregateError` of their errors, in input order. A raise among them is there as a
 *   `Raised` wrapper.
 * - If all raise, the raise of the first in input order goes on instead.
 * - With no effects, it fails with a `RangeError`.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { firstSuccess } from 'polyfx/std'
 *
 * const broken = IO.throwError(new Error('mirror is down'))
 * const near = IO.as(IO.sleep(10), 'from the near mirror')
 * const far = IO.as(IO.sleep(60_000), 'from the far mirror')
 *
 * console.log(await IO.runPromise(firstSuccess(IO, broken, near, far))) // => from the near mirror
 * ```
 */
export function firstSuccess<F, T extends ReadonlyArray<Kind<F, unknown>>>(
  F: Concurrent<F>,
  ...fas: T
): Kind<F, ValueOf<T[number]>> {
  requireInstance('firstSuccess', F, 'Concurrent')
  if (fas.length === 0) return F.throwError(new RangeError('firstSuccess: expected at least one effect'))
  const first = F.wait<unknown>((waiter, supervisor) => start(fas, waiter, supervisor))
  return guardsOf(F).badEffects('firstSuccess', fas) ?? (first as Kind<F, ValueOf<T[number]>>)
}
