import type { Equation, Scope } from '../equations/equation'
import type { Eff } from '../erased'
import type { World } from '../programs/form'
import type { AnySubject } from '../subject'
import { crashed, type Observation, same, sameButForLastStep } from './observation'
import { runObserved } from './run-observed'
import { runTimed } from './run-timed'

/** What the two sides of a law did, when the law did not hold. */
export interface Mismatch {
  readonly left: Observation
  readonly right: Observation
  readonly cancelledAt: number | undefined
}

/** The instance under test. */
export interface Target {
  readonly subject: AnySubject
  /** Whether its runs can be cancelled from outside. */
  readonly cancellable: boolean
}

const MAX_STEPS = 100_000
const MAX_STEPS_WHEN_DEEP = 20_000_000
const MAX_CANCELS = 6
/** No law sets a timer for an eighth of a millisecond, so a cancel never ties with one. */
const JUST_AFTER = 0.125

/** A time within each stretch that either side spends waiting. */
export function cancelTimes(...sides: Observation[]): number[] {
  const end = Math.max(...sides.map(({ endedAt }) => endedAt ?? Infinity))
  const moments = new Set([0, ...sides.flatMap((side) => side.moments)].sort((one, other) => one - other))
  return [...moments]
    .map((moment) => moment + JUST_AFTER)
    .filter((time) => time < end)
    .slice(0, MAX_CANCELS)
}

/** Runs both sides, each in a world of its own: first to their end, then cancelled in each of their waits. */
export async function compare(
  { sides, mode }: Equation,
  { subject, cancellable }: Target,
  scopeOf: (world: World) => Scope,
): Promise<Mismatch | undefined> {
  const maxSteps = mode === 'deep' ? MAX_STEPS_WHEN_DEEP : MAX_STEPS
  const run = (side: 0 | 1, cancelAt: number | undefined): Promise<Observation> => {
    const program = (world: World): Eff => sides(scopeOf(world))[side]
    return 'observe' in subject ? runObserved(subject, program) : runTimed(subject, program, { maxSteps, cancelAt })
  }
  const both = async (cancelledAt?: number): Promise<Mismatch> => ({
    left: await run(0, cancelledAt),
    right: await run(1, cancelledAt),
    cancelledAt,
  })

  const whole = await both()
  if (crashed(whole.left) || crashed(whole.right)) return whole
  if (same(whole.left, whole.right) === (mode === 'apart')) return whole
  if (!cancellable || (mode !== 'usual' && mode !== 'exact')) return undefined
  for (const time of cancelTimes(whole.left, whole.right)) {
    const cut = await both(time)
    if (!(mode === 'exact' ? same : sameButForLastStep)(cut.left, cut.right)) return cut
  }
  return undefined
}
