import type { Outcome } from '@polyfx/monad-error'
import type { LawSort } from '../law'
import { show } from '../show'

/** All that a run of one side of a law was seen to do, as text. */
export interface Observation {
  /** How it ended. The last three break any law, whatever the other side does. */
  readonly ending: 'finished' | 'cancelled' | 'blocked' | 'threw' | 'endless' | 'hung'
  readonly outcome: string
  /** The virtual time at which it ended, if it did and there is a clock. */
  readonly endedAt: number | undefined
  readonly log: ReadonlyArray<string>
  /** What went to `reportError`, sorted: when an unobserved failure is reported is not fixed. */
  readonly reported: ReadonlyArray<string>
  /** The virtual times at which its timers fired, even after its end. */
  readonly moments: ReadonlyArray<number>
  /** How many tasks and timers ran. Like the next, it is not compared. */
  readonly steps: number
  /** The virtual time at which it was cancelled from outside. */
  readonly cancelledAt: number | undefined
}

/** How a law was broken by one set of inputs. */
export interface Finding {
  readonly left: string
  readonly right: string
  readonly cancelledAt: number | undefined
  /** The step before which the cancel came, if it was not set for a time. */
  readonly step?: number | undefined
  /** How much it matters, if the law is one of safety. */
  readonly sort: LawSort
  readonly hung: boolean
}

/** Whether the instance itself went wrong. */
export const crashed = ({ ending }: Observation): boolean => ['threw', 'endless', 'hung'].includes(ending)

const lastTimer = ({ moments, endedAt = 0 }: Observation): number => Math.max(moments.at(-1) ?? 0, endedAt)

/** The observation, laid out to be read. Two runs did the same if and only if this is the same. */
export function summary(seen: Observation): string {
  const { outcome, endedAt, log, reported } = seen
  const lines = [endedAt ? `${outcome} after ${endedAt} ms` : outcome]
  if (log.length > 0) lines.push(`logged ${log.join(', ')}`)
  if (reported.length > 0) lines.push(`reported ${reported.join(', ')}`)
  if (endedAt !== undefined && lastTimer(seen) > endedAt) lines.push(`left a timer that fired at ${lastTimer(seen)} ms`)
  return lines.join('\n')
}

/** Whether two runs did the same. */
export const same = (one: Observation, other: Observation): boolean =>
  !crashed(one) && !crashed(other) && summary(one) === summary(other)

/** Like `same`, but one side may finish where the other is cancelled, as one with no step left does. */
export function sameButForLastStep(one: Observation, other: Observation): boolean {
  const split = [one.ending, other.ending].sort().join() === 'cancelled,finished'
  return same(one, split ? { ...other, outcome: one.outcome } : other)
}

/** How a run ended. */
export type End = Pick<Observation, 'ending' | 'outcome'>

/** The end of a run that blew its fuse. */
export const endless: End = { ending: 'endless', outcome: 'ran without end' }

/** The end of a run in which the instance threw. */
export const threw = (error: unknown): End => ({ ending: 'threw', outcome: `threw ${show(error)}` })

/** The end of a run that had an outcome. */
export function describeOutcome(outcome: Outcome<unknown>): End {
  if (outcome._tag === 'Cancelled') return { ending: 'cancelled', outcome: 'was cancelled' }
  const text = outcome._tag === 'Failed' ? `failed with ${show(outcome.error)}` : `gave ${show(outcome.value)}`
  return { ending: 'finished', outcome: text }
}
