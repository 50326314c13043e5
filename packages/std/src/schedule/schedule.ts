import { limit, throwIf } from '@polyfx/kernel'
import { callable, condition, fromZeroUp } from './arguments'
import { Policy } from './policy'
import { counting, fibonacciDelays, onTheBeat, scale } from './timing'

/**
 * Says, after each attempt, whether to go again and after what delay. It takes an `I`, which is the error in `retry`
 * and the result in `repeat`, and gives an `O`. It is a pure value: every run starts it afresh.
 *
 * A bad argument throws at the call. A throw in a function given to it fails the `retry` or `repeat`.
 */
export interface Schedule<in I, out O> {
  /** Goes on while both do, after the longer delay. Gives both outputs. */
  and<I2, O2>(other: Schedule<I2, O2>): Schedule<I & I2, [O, O2]>
  /** Goes on while either does, after the shorter delay. A side that has stopped stays so, with its last output. */
  or<I2, O2>(other: Schedule<I2, O2>): Schedule<I & I2, [O, O2]>
  /** Follows this schedule until it stops, then `other`, which starts with that same attempt. */
  andThen<I2, O2>(other: Schedule<I2, O2>): Schedule<I & I2, O | O2>
  /** Feeds the outputs to `other` as its inputs. Goes on while both do, and adds their delays. */
  pipe<O2>(other: Schedule<O, O2>): Schedule<I, O2>
  /** Changes the outputs. */
  map<O2>(f: (output: O) => O2): Schedule<I, O2>
  /** Changes the inputs before this schedule sees them. */
  contramap<I2>(f: (input: I2) => I): Schedule<I2, O>
  /** Gives a running total of the outputs, the last included. Runs share `initial`, so `f` must not change it. */
  fold<Z>(initial: Z, f: (total: Z, output: O) => Z): Schedule<I, Z>
  /** Also stops at the first input that fails `predicate`. */
  whileInput<I2 extends I = I>(predicate: (input: I2) => boolean): Schedule<I2, O>
  /** Also stops at the first input that passes `predicate`. */
  untilInput<I2 extends I = I>(predicate: (input: I2) => boolean): Schedule<I2, O>
  /** Also stops at the first output that fails `predicate`. */
  whileOutput(predicate: (output: O) => boolean): Schedule<I, O>
  /** Also stops at the first output that passes `predicate`. */
  untilOutput(predicate: (output: O) => boolean): Schedule<I, O>
  /** Replaces each delay, perhaps with one that the error asks for. A negative one is 0. Outputs stay as they were. */
  modifyDelay<I2 extends I = I>(f: (delay: number, input: I2, output: O) => number): Schedule<I2, O>
  /** Multiplies each delay by a factor between `min` and `max`, 0.8 and 1.2 by default, drawn from `F.random`. */
  jittered(min?: number, max?: number): Schedule<I, O>
  /** Shortens any longer delay to `ms`, and goes on. */
  capped(ms: number): Schedule<I, O>
  /** Also stops where the next attempt would begin more than `ms` after the first did. It cancels no attempt. */
  upTo(ms: number): Schedule<I, O>
  /** Starts afresh after an attempt that lasted `ms` or more, such as a connection that was healthy for that long. */
  resetAfter(ms: number): Schedule<I, O>
}

function recurs(times: number): Schedule<unknown, number> {
  throwIf(limit(0)('Schedule.recurs', 'the count', times))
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
