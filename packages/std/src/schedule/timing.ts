import type { Decision, Start, Stepper } from './stepper'

/** A product in which 0 wins, so that a delay that has grown to `Infinity` never becomes NaN. */
export const scale = (ms: number, factor: number): number => (ms === 0 || factor === 0 ? 0 : ms * factor)

/** Decides by the number of recurrences so far. */
export const counting =
  <O>(decide: (count: number) => Decision<O>): Start<unknown, O> =>
  () => {
    let count = 0
    return () => decide(count++)
  }

/** Delays of 1, 1, 2, 3, 5, … times `base`. */
export function fibonacciDelays(base: number): Stepper<unknown, number> {
  let previous = 0
  let current = base
  return () => {
    const delay = current
    current += previous
    previous = delay
    return { delay, output: delay }
  }
}

/** Delays that end on the beats of `interval`, counted from the start of the first attempt. */
export function onTheBeat(interval: number): Stepper<unknown, number> {
  let count = 0
  let beat: number | undefined
  return (_, { began, due = began, ended }) => {
    const output = count++
    if (interval === 0 || interval === Infinity) return { delay: interval, output }
    const start = beat === undefined ? began : Math.max(began, due)
    beat ??= began
    // A timer can start an attempt a little before its beat. One that is far earlier, as the other side of an `or`
    // may ask, has not used that beat up. One that is late has used up all that it missed.
    if (start >= beat - interval / 2) beat += interval * (1 + Math.max(Math.floor((start - beat) / interval), 0))
    if (beat < ended) beat += Math.floor((ended - beat) / interval) * interval
    return { delay: Math.max(beat - ended, 0), output }
  }
}

/** How much too soon `setTimeout` may fire. */
const TIMER_SLACK_MS = 2

/**
 * Multiplies each delay by a factor from `min` to `max`. `step` is told when the attempt was due, or `fixed` would
 * take the beat of an early one for a beat that is still to come.
 */
export function jitter<I, O>(step: Stepper<I, O>, min: number, max: number): Stepper<I, O> {
  let due = -Infinity
  let movedTo = Infinity
  return (input, moment) => {
    const { began, ended, random } = moment
    const decision = step(
      input,
      began >= movedTo - TIMER_SLACK_MS ? { ...moment, due: Math.max(due, moment.due ?? due) } : moment,
    )
    if (decision.delay === undefined) return decision
    const delay = scale(decision.delay, min + (max - min) * random)
    due = ended + decision.delay
    movedTo = ended + delay
    return { ...decision, delay }
  }
}

/** Stops `step` where its next attempt would begin more than `limit` after its first did. */
export function within<I, O>(step: Stepper<I, O>, limit: number): Stepper<I, O> {
  let origin: number | undefined
  return (input, moment) => {
    origin ??= moment.began
    const { delay, output, deadline = Infinity } = step(input, moment)
    const inTime = delay !== undefined && moment.ended - origin + delay <= limit
    return { delay: inTime ? delay : undefined, output, deadline: Math.min(deadline, origin + limit) }
  }
}
