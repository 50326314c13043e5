import type { Instance } from '../../../../test/support/instances'
import { simulate } from 'polyfx/testkit'
import type { Fx } from '../coordination/support'

export const MINUTE = 60_000
export const HOUR = 60 * MINUTE

/** The moves that the tests of hung and slow effects share. */
export function timing({ F, make, lower }: Instance) {
  /** Runs `fa` on virtual time, and gives its value and the reports. It must succeed, and leave no timer. */
  async function observe<A>(fa: Fx<A>): Promise<[value: A, ...reported: unknown[]]> {
    const { outcome, reported, pendingTimers } = await simulate(make, () => lower(fa))
    if (outcome._tag !== 'Completed') throw outcome._tag === 'Failed' ? outcome.error : new Error('It was cancelled')
    expect(pendingTimers).toBe(0)
    return [outcome.value, ...reported]
  }
  const at = <A>(ms: number, fa: Fx<A>) => F.followedBy(F.sleep(ms), fa)
  /** The value or the error of `fa`, and the time at which it came. */
  const timed = (fa: Fx<unknown>) =>
    F.tupled(
      F.handleError(fa, (error) => error),
      F.monotonic,
    )
  const within = <A>(ms: number, fa: Fx<A>) => F.timeoutTo<A | string>(fa, ms, F.of('gave up'))
  return {
    observe,
    at,
    timed,
    within,
    /**
     * A caller comes every `everyMs`, and stays for `stayMs`. It gives the first answer, and the minute in which it
     * came.
     */
    polling: <A>(everyMs: number, stayMs: number, fa: Fx<A>) =>
      F.race(
        ...Array.from({ length: HOUR / everyMs }, (_, n) =>
          F.chain(at(n * everyMs, within(stayMs, fa)), (answer) =>
            answer === 'gave up' ? F.never : F.map(F.monotonic, (now) => [answer, Math.floor(now / MINUTE)]),
          ),
        ),
      ),
  }
}
