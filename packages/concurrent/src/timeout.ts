import type { Canceller, Waiter } from '@polyfx/async'
import { guards, type Kind } from '@polyfx/functor'
import { fromAnyCopy, type InstanceTest } from '@polyfx/kernel'
import { Outcome } from '@polyfx/monad-error'
import { callSite, thrownFrom } from './call-site'
import type { Concurrent, ConcurrentCore } from './concurrent'
import type { AwaitedExit, Supervisor } from './supervisor'

/**
 * The failure of `timeout` when its time has run out.
 *
 * By the time you see it, the effect has been cancelled and its finalizers have run. Its stack has the line that called
 * `timeout`. Taking a stack is slow, so past 100 calls in a second that line is left out. `instanceof` also recognises
 * one from another copy of polyfx.
 */
export class TimeoutError extends Error {
  override readonly name: 'TimeoutError' = 'TimeoutError' as const

  /** @param ms The time that was allowed, in milliseconds. */
  constructor(readonly ms: number) {
    super(`Timed out after ${ms} ms`)
  }

  /** @internal */
  static override get [Symbol.hasInstance](): InstanceTest {
    return fromAnyCopy('TimeoutError')
  }
}

/** A `TimeoutError` for a limit other than that of `timeout`. It has no frames, as they would be those of a timer. */
export const timeoutSaying = (message: string, ms: number): TimeoutError =>
  Object.assign(new TimeoutError(ms), { message, stack: `TimeoutError: ${message}` })

/** One run of a timeout: a child fiber, and a timer that cancels it. */
class Deadline<F, A> implements AwaitedExit<A>, Canceller {
  private state: 'running' | 'expired' | 'over' = 'running'
  private clearTimer: (() => void) | undefined = undefined
  private readonly child: Canceller

  constructor(
    fa: Kind<F, A>,
    ms: number,
    private readonly expiry: () => unknown,
    private readonly waiter: Waiter<A>,
    supervisor: Supervisor<F>,
  ) {
    const { runtime } = supervisor
    const began = runtime.monotonic()
    this.child = supervisor.spawn(fa, this)
    if (ms === Infinity) return
    // The timer is set after the child's first turn. One that never waits needs none, and one that sleeps for
    // exactly `ms` wins.
    runtime.schedule(() => {
      if (this.state !== 'running') return
      const left = Math.max(ms, 0) - Math.floor(runtime.monotonic() - began)
      if (left < 0) this.stop('expired')
      else this.clearTimer = runtime.setTimer(left, () => this.stop('expired'))
    })
  }

  get waitsOn(): string {
    return 'timeout'
  }

  get isAwaited(): boolean {
    return true
  }

  resume(outcome: Outcome<A>): void {
    const timedOut = this.state === 'expired' && outcome._tag === 'Cancelled'
    this.stop('over')
    this.waiter.resume(timedOut ? Outcome.failed(this.expiry()) : outcome)
  }

  cancel(): void {
    this.stop('over')
  }

  private stop(state: 'expired' | 'over'): void {
    this.state = state
    this.clearTimer?.()
    this.clearTimer = undefined
    this.child.cancel()
  }
}

/** Marks the expiry of a `timeoutTo`. It is caught at once, so no other handler sees it. */
const EXPIRED = Symbol('expired')

/** `timeout` and `timeoutTo`, from `spawn`. Neither has a `chain` after the child, which could drop its result. */
export function timeouts<F>(F: ConcurrentCore<F>): Pick<Concurrent<F>, 'timeout' | 'timeoutTo'> {
  const { wait, throwError, handleErrorWith } = F
  const { badDuration, badEffect } = guards(F)
  const within = <A>(where: string, fa: Kind<F, A>, ms: number, expiry: () => unknown): Kind<F, A> =>
    badEffect(where, fa) ??
    badDuration(where, ms) ??
    wait((waiter, supervisor) => new Deadline(fa, ms, expiry, waiter, supervisor))
  return {
    timeout: (fa, ms) => {
      const site = callSite()
      return within('timeout', fa, ms, () => thrownFrom(new TimeoutError(ms), site))
    },
    timeoutTo: (fa, ms, fallback) =>
      badEffect('timeoutTo', fallback) ??
      handleErrorWith(
        within('timeoutTo', fa, ms, () => EXPIRED),
        (error) => (error === EXPIRED ? fallback : throwError(error)),
      ),
  }
}
