import type { Runtime } from '@polyfx/async'
import { type Concurrent, type NamedExit, timeoutSaying } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { isRaiseOrEscape } from '../raise/raised'

/**
 * Five minutes. Nothing tells a hung effect from a slow one. So it is far longer than any ordinary call before a Pool
 * or a Cache stops counting on one, and each that is started afresh gets twice as long: slow work still ends.
 */
export const PATIENCE_MS = 300_000

/** Calls `task` after `ms`, or never if that is `Infinity`. The result clears the timer. */
export const after = (runtime: Runtime, ms: number, task: () => void): (() => void) =>
  ms === Infinity ? () => undefined : runtime.setTimer(Math.max(ms, 0), task)

/**
 * Reports the failure of shared work whose callers have all gone. A raise was an answer to one of them, and is dropped.
 */
export function reportUnwanted(runtime: Runtime, outcome: Outcome<unknown>): void {
  if (outcome._tag === 'Failed' && !isRaiseOrEscape(outcome.error)) runtime.reportError(outcome.error)
}

/**
 * The option `stuckMs`. It is like `timeout`, but does not wait for an effect that cannot be stopped.
 * @param role What `fa` is, for the error and for dumps.
 * @param discard Cleans up a result that comes too late.
 */
export function unlessStuck<F, A>(
  F: Concurrent<F>,
  role: string,
  stuckMs: number,
  fa: Kind<F, A>,
  discard?: (late: A) => Kind<F, unknown>,
): Kind<F, A> {
  if (stuckMs === Infinity) return fa
  return F.wait<A>((waiter, supervisor) => {
    const { runtime } = supervisor
    let isStuck = false
    const cleanedUp: NamedExit<unknown> = { role, resume: (outcome) => reportUnwanted(runtime, outcome) }
    const onExit = {
      isAwaited: true,
      role,
      resume: (outcome: Outcome<A>): void => {
        clearTimer()
        if (!isStuck) waiter.resume(outcome)
        else if (outcome._tag === 'Completed' && discard) supervisor.spawn(discard(outcome.value), cleanedUp)
        else cleanedUp.resume(outcome)
      },
    }
    const fiber = supervisor.spawn(fa, onExit)
    const clearTimer = runtime.setTimer(stuckMs, () => {
      isStuck = true
      fiber.cancel()
      const message = `${role} was given up after its stuckMs of ${stuckMs} ms`
      waiter.resume(Outcome.failed(timeoutSaying(message, stuckMs)))
    })
    // SharedWork knows this wait by its name.
    return { cancel: () => fiber.cancel(), waitsOn: 'stuckMs' }
  })
}
