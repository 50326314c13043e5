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
  return (_, { began, ended }) => {
    const output = count++
    if (interval === 0 || interval === Infinity) return { delay: interval, output }
    beat ??= began
    // Timers and jitter can start an attempt a little before its beat. One that is far earlier, as the other side
    // of an `or` may ask, has not used that beat up.
    if (began >= beat - interval / 2) beat += interval
    if (beat < ended) beat += Math.floor((ended - beat) / interval) * interval
    return { delay: Math.max(beat - ended, 0), output }
  }
}

/** Stops `step` where its next attempt would begin more than `limit` after its first did. */
export function within<I, O>(step: Stepper<I, O>, limit: number): Stepper<I, O> {
  let origin: number | undefined
  return (input, moment) => {
    origin ??= moment.began
    const { delay, output } = step(input, moment)
    return { delay: delay !== undefined && moment.ended - origin + delay <= limit ? delay : undefined, output }
  }
}
