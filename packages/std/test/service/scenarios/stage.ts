import type { ConcurrentEffect, Kind } from 'polyfx'
import type { Fault, Scenario, VerifyContext } from 'polyfx/testkit'
import type { AnyF } from '../../../../../test/support/interpreters'

export type Fx<A = unknown> = Kind<AnyF, A>
export type Play = (F: ConcurrentEffect<AnyF>, context: VerifyContext) => Fx<Scenario<AnyF, unknown>>

/** When a caller comes, and for how long it stays. Whole milliseconds, so that timers tie. */
export interface Timing {
  readonly at?: number
  readonly timeout?: number
}

const EXPECTED = ['TimeoutError', 'PoolClosedError', 'CircuitOpenError', 'QueueShutdownError']

/** What all the scenarios need in one run. */
export function stage(F: ConcurrentEffect<AnyF>, context: VerifyContext) {
  const injected: unknown[] = []
  const seen: unknown[] = []
  /** It reports, as a throw might be caught by what is under test. */
  const must = (holds: boolean, promise: string): void => {
    if (!holds) context.reportError(new Error(`Broken: ${promise}`))
  }
  const see = (error: unknown): void => {
    seen.push(error)
    if (!injected.includes(error) && !EXPECTED.includes((error as Error).name)) context.reportError(error)
  }
  const fault = (): unknown => injected[injected.push(new Error(`fault ${injected.length + 1}`)) - 1]
  return {
    must,
    injected,
    fault,
    faulty: <S extends object>(name: string, service: S, faults?: Fault[]): S =>
      context.faulty(service, { name, faults, error: fault }),
    pause: (ms = 0): Fx => (ms > 0 ? F.sleep(ms) : F.unit),
    /** `fa` at its time, with its failure noted. */
    caller: ({ at = 0, timeout }: Timing, fa: Fx): Fx => {
      const limited = timeout === undefined ? fa : F.timeout(fa, timeout)
      return F.handleError(at > 0 ? F.followedBy(F.sleep(at), limited) : limited, see)
    },
    /** Runs all at once. A cancel reaches only the first, and the others run to their end. */
    together: ([victim = F.unit, ...others]: Fx[]): Fx =>
      F.bracket(
        F.traverse(others, (other) => F.fork(other)),
        () => victim,
        (fibers) => F.traverse(fibers, (fiber) => fiber.join),
      ),
    noneHidden: (): void =>
      must(
        injected.every((error) => seen.includes(error) || context.reported.includes(error)),
        'every failure reaches a caller, or is reported',
      ),
    noTimerLeft: (): void => must(context.pendingTimers() === 0, 'no timer is left'),
  }
}
