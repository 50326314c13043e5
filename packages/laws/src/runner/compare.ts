import type { Equation } from '../equations/equation'
import { Ledger } from '../equations/ledger'
import { crashed, type Finding, type Observation, same, sameButForLastStep, summary } from './observation'
import { run, type Target } from './run'
import type { ScopeOf } from './scope'

const WHEN_DEEP = { maxSteps: 20_000_000 }
const MAX_CANCELS = 6
/** No law sets a timer for an eighth of a millisecond, so a cancel never ties with one. */
const JUST_AFTER = 0.125

/** A time within each stretch that either side spends waiting, up to `MAX_CANCELS` of them. */
function cancelTimes(...sides: Observation[]): number[] {
  const end = Math.max(...sides.map(({ endedAt }) => endedAt ?? Infinity))
  const moments = new Set([0, ...sides.flatMap((side) => side.moments)].sort((one, other) => one - other))
  return [...moments]
    .map((moment) => moment + JUST_AFTER)
    .filter((time) => time < end)
    .slice(0, MAX_CANCELS)
}

/** How much a difference between two runs matters: it may be only in their reports, or in a last step. */
function gravity(left: Observation, right: Observation, cancelled: boolean): Finding['sort'] {
  const reportingAlike = { ...right, reported: left.reported }
  if (same(left, reportingAlike)) return 'conventions'
  return cancelled && sameButForLastStep(left, reportingAlike) ? 'cancel-points' : 'safety'
}

/**
 * Runs both sides, each in a world of its own: first to their end, then cancelled in their first few waits. With
 * `lenient`, only a difference that bears on safety counts.
 */
export async function compare(
  { sides, mode }: Equation,
  { subject, cancellable }: Target,
  scopeOf: ScopeOf,
  lenient: boolean,
): Promise<Finding | undefined> {
  const runSide = (side: 0 | 1, cancelAt?: number): Promise<Observation> =>
    run(subject, (world) => sides(scopeOf(world, new Ledger()))[side], mode === 'deep' ? WHEN_DEEP : { cancelAt })
  const judge = (left: Observation, right: Observation, cancelledAt?: number): Finding | undefined => {
    const isCut = cancelledAt !== undefined
    const alike = (isCut && mode === 'usual' ? sameButForLastStep : same)(left, right)
    if (mode === 'apart' ? !alike && !crashed(left) && !crashed(right) : alike) return undefined
    const sort = mode === 'apart' ? 'safety' : gravity(left, right, isCut)
    if (lenient && sort !== 'safety') return undefined
    const hung = left.ending === 'hung' || right.ending === 'hung'
    return { left: summary(left), right: summary(right), cancelledAt, sort, hung }
  }

  const whole = [await runSide(0), await runSide(1)] as const
  let finding = judge(...whole)
  if (finding || !cancellable || (mode !== 'usual' && mode !== 'exact')) return finding
  for (const time of cancelTimes(...whole)) {
    finding ??= judge(await runSide(0, time), await runSide(1, time), time)
  }
  return finding
}
