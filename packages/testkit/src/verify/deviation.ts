/**
 * What can go wrong with one call of a `faulty` service.
 *
 * - `'fail'`: it fails, and does nothing.
 * - `'lostReply'`: it does its work, and then fails.
 * - `'lateReply'`: it does its work, and answers an hour late.
 * - `'lateStart'`: it does its work an hour late, unless a timeout or another cancel has stopped it by then.
 * - `'brokenStream'`: a stream fails after any one of its items.
 * - `'ignoredCancel'`: an effect does its work an hour late even if it was cancelled, as a request that was sent does.
 *   This one is tried only if you list it in `faults`.
 *
 * For a stream, the reply is its end.
 */
export type Fault = 'fail' | 'lostReply' | 'lateReply' | 'lateStart' | 'brokenStream' | 'ignoredCancel'

/** Every fault. */
export const FAULTS: ReadonlyArray<Fault> = [
  'fail',
  'lostReply',
  'lateReply',
  'lateStart',
  'brokenStream',
  'ignoredCancel',
]

/** What to do at a choice point. A number says which of the other ready tasks goes first, from 1. */
export type Choice = number | 'cancel' | Fault

/** One difference from the plain run. Steps and calls are counted apart, so that a replay survives small edits. */
export interface Deviation {
  readonly at: 'step' | 'call'
  /** Which step or call of the run, from 1. */
  readonly index: number
  readonly choice: Choice
  /** What the run must have done up to there. A replay has none. */
  readonly fingerprint?: number
}

/** The deviations of one run, in order. */
export type Plan = ReadonlyArray<Deviation>

const PLAIN = 'plain'

/** A plan as text, such as `'call2:lostReply step14:other1 step20:cancel'`. */
export const replayOf = (plan: Plan): string =>
  plan
    .map(({ at, index, choice }) => `${at}${index}:${typeof choice === 'number' ? 'other' : ''}${choice}`)
    .join(' ') || PLAIN

/** The plan that `replayOf` wrote. Throws a `TypeError` for other text. */
export function parseReplay(replay: string): Plan {
  if (replay.trim() === PLAIN) return []
  return replay
    .trim()
    .split(/\s+/)
    .map((word): Deviation => {
      const [, at, index, choice = ''] = /^(step|call)([1-9]\d*):(\w+)$/.exec(word) ?? []
      const other = /^other([1-9]\d*)$/.exec(choice)?.[1]
      if (at === 'step' && (other || choice === 'cancel'))
        return { at, index: Number(index), choice: Number(other) || 'cancel' }
      if (at === 'call' && FAULTS.includes(choice as Fault))
        return { at, index: Number(index), choice: choice as Fault }
      throw new TypeError(
        `verify: replay must be the \`replay\` string of a VerifyError, and '${word}' is no part of one`,
      )
    })
}
