import { countError } from '../coordination/misuse'
import { callable, condition, fromZeroUp } from './arguments'
import { Policy } from './policy'
import type { Schedule as ScheduleType } from './schedule-type'
import { counting, fibonacciDelays, onTheBeat, scale } from './timing'

/**
 * Says, after each attempt, whether to go again and after what delay. It takes an `I`, which is the error in `retry`
 * and the result in `repeat`, and gives an `O`. It is a pure value: every run starts it afresh.
 */
export type Schedule<I, O> = ScheduleType<I, O>

function recurs(times: number): Schedule<unknown, number> {
  const error = times === Infinity ? undefined : countError('Schedule.recurs', 'the count', times, 0)
  if (error) throw error
  return new Policy(counting((count) => ({ delay: count < times ? 0 : undefined, output: count })))
}

const growing = (delayAt: (count: number) => number): Schedule<unknown, number> =>
  new Policy(
    counting((count) => {
      const delay = delayAt(count)
      return { delay, output: delay }
    }),
  )

const echoing = <A>(goesOn: (input: A) => boolean): Schedule<A, A> =>
  new Policy(() => (input) => ({ delay: goesOn(input) ? 0 : undefined, output: input }))

/**
 * The basic schedules. The first attempt is not theirs to decide: they are asked after it. A negative or NaN
 * argument throws a `RangeError` at the call.
 */
export const Schedule: {
  /** Goes again `times` times, at once. Gives the number of recurrences so far, from 0. */
  readonly recurs: (times: number) => Schedule<unknown, number>
  /** `recurs(1)`. */
  readonly once: Schedule<unknown, number>
  /** `recurs(Infinity)`. */
  readonly forever: Schedule<unknown, number>
  /** Waits `ms` from the end of each attempt, without end. Gives the number of recurrences so far. */
  readonly spaced: (ms: number) => Schedule<unknown, number>
  /**
   * Begins an attempt every `ms`, without end or drift. After one that overruns, the next begins at once, and the
   * beats that were missed are skipped. Gives the number of recurrences so far.
   */
  readonly fixed: (ms: number) => Schedule<unknown, number>
  /** Waits 1, 2, 3, … times `base`, without end. Gives the delay. */
  readonly linear: (base: number) => Schedule<unknown, number>
  /** Waits `base`, and then `factor` times longer each time, 2 by default, without end. Gives the delay. */
  readonly exponential: (base: number, factor?: number) => Schedule<unknown, number>
  /** Waits 1, 1, 2, 3, 5, … times `base`, without end. Gives the delay. */
  readonly fibonacci: (base: number) => Schedule<unknown, number>
  /** Goes again at once, without end. Gives its input. */
  readonly identity: <A>() => Schedule<A, A>
  /** Goes again at once, without end. Gives `initial`, then what `next` makes of the output before. */
  readonly unfold: <A>(initial: A, next: (previous: A) => A) => Schedule<unknown, A>
  /** Goes again at once while the input passes `predicate`. Gives its input. */
  readonly doWhile: <A>(predicate: (input: A) => boolean) => Schedule<A, A>
  /** Goes again at once until the input passes `predicate`. Gives its input. */
  readonly doUntil: <A>(predicate: (input: A) => boolean) => Schedule<A, A>
  /** Goes again at once, without end. Gives all inputs so far, in one array for each run, which grows in place. */
  readonly collect: <A>() => Schedule<A, A[]>
} = {
  recurs,
  once: /* @__PURE__ */ recurs(1),
  forever: /* @__PURE__ */ recurs(Infinity),
  spaced: (ms) => {
    fromZeroUp('spaced', 'the duration', ms)
    return new Policy(counting((count) => ({ delay: ms, output: count })))
  },
  fixed: (ms) => {
    fromZeroUp('fixed', 'the duration', ms)
    return new Policy(() => onTheBeat(ms))
  },
  linear: (base) => {
    fromZeroUp('linear', 'the base', base)
    return growing((count) => base * (count + 1))
  },
  exponential: (base, factor = 2) => {
    fromZeroUp('exponential', 'the base', base)
    fromZeroUp('exponential', 'the factor', factor)
    return growing((count) => scale(base, factor ** count))
  },
  fibonacci: (base) => {
    fromZeroUp('fibonacci', 'the base', base)
    return new Policy(() => fibonacciDelays(base))
  },
  identity: () => echoing(() => true),
  unfold: <A>(initial: A, next: (previous: A) => A) => {
    callable('unfold', next)
    return Schedule.forever.fold(initial, (previous, count) => (count === 0 ? previous : next(previous)))
  },
  doWhile: (predicate) => echoing(condition('doWhile', predicate)),
  doUntil: (predicate) => {
    const holds = condition('doUntil', predicate)
    return echoing((input) => !holds(input))
  },
  collect: <A>() =>
    new Policy<A, A[]>(() => {
      // A copy for each decision would make a long run quadratic.
      const inputs: A[] = []
      return (input) => {
        inputs.push(input)
        return { delay: 0, output: inputs }
      }
    }),
}
