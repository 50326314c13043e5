import type { Canceller, Waiter } from '@polyfx/async'
import type { AwaitedExit, Concurrent, Supervisor } from '@polyfx/concurrent'
import { guards, type Kind, requireInstance, type ValueOf } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { isRaised } from '../raise/raised'

/** One run of `firstSuccess`. It answers when the last side has ended. */
function start<F, A>(fas: ReadonlyArray<Kind<F, A>>, waiter: Waiter<A>, supervisor: Supervisor<F>): Canceller {
  const errors = new Array<unknown>(fas.length)
  let running = fas.length
  let failures = 0
  let winner: Outcome<A> | undefined
  const cancel = (): void => sides.forEach((side) => side.cancel())

  const ended = (index: number, outcome: Outcome<A>): void => {
    if (outcome._tag === 'Failed') {
      errors[index] = outcome.error
      failures++
    } else if (outcome._tag === 'Completed' && !winner) {
      winner = outcome
      cancel()
    }
    if (--running > 0) return
    if (failures < fas.length) waiter.resume(winner ?? Outcome.cancelled)
    else if (errors.every(isRaised)) waiter.resume(Outcome.failed(errors[0]))
    else waiter.resume(Outcome.failed(new AggregateError(errors, `firstSuccess: all ${failures} effects failed`)))
  }

  const exit = (index: number): AwaitedExit<A> => ({ isAwaited: true, resume: (outcome) => ended(index, outcome) })
  const sides = fas.map((fa, index) => supervisor.spawn(fa, exit(index)))
  return { cancel, waitsOn: 'firstSuccess' }
}

/**
 * Runs the effects at once, and gives the first success, after cancelling the others and waiting for their finalizers.
 * Failures are passed over. If all fail, it fails with an `AggregateError` of theirs, in input order. If all raise,
 * the first one's raise goes on instead. A cancel reaches every side.
 */
export function firstSuccess<F, T extends ReadonlyArray<Kind<F, unknown>>>(
  F: Concurrent<F>,
  ...fas: T
): Kind<F, ValueOf<T[number]>> {
  requireInstance('firstSuccess', F, 'Concurrent')
  if (fas.length === 0) return F.throwError(new RangeError('firstSuccess: expected at least one effect'))
  const first = F.wait<unknown>((waiter, supervisor) => start(fas, waiter, supervisor))
  return guards(F).badEffects('firstSuccess', fas) ?? (first as Kind<F, ValueOf<T[number]>>)
}
