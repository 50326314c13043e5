import { limit, throwIf } from '@polyfx/kernel'
import { callable, condition, fromZeroUp } from './arguments'
import { Policy } from './policy'
import { counting, fibonacciDelays, onTheBeat, scale } from './timing'

/**
 * A policy for `retry` and `repeat`, which says after each attempt whether to go again, and how long to wait first.
 *
 * Its input `I` is the attempt's error in `retry`, and its result in `repeat`. For each input it makes an output `O`,
 * such as a count, and `repeat` returns the last of those. The first attempt always runs, at once. A schedule keeps no
 * state of its own, so one serves any number of runs.
 *
 * - Times are milliseconds. They are read from `F.monotonic`, so a change to the wall clock has no effect.
 * - Methods apply from left to right. `capped(1000).jittered()` can wait 1,200 ms, and `jittered().capped(1000)`
 *   cannot. A method that changes the delays leaves the outputs as they were.
 * - A schedule is not an effect, so a bad argument, such as a negative or NaN duration, throws a `RangeError` or a
 *   `TypeError` at once. If a function that you give to a schedule throws, the `retry` or `repeat` fails.
 * - Predicates must be synchronous. One that returns a Promise or an effect fails the `retry` or `repeat` with a
 *   `TypeError`.
 * - In `retry`, the input for a raise is a `Raised` wrapper, whose `error` is what was raised. See `isRaised`.
 *
 * @example
 * ```ts
 * import { makeIO } from 'polyfx/io'
 * import { retry, Schedule } from 'polyfx/std'
 * import { simulate } from 'polyfx/testkit'
 *
 * // Double the wait each time, up to half a second, and give up after five more attempts.
 * const policy = Schedule.exponential(100).capped(500).and(Schedule.recurs(5))
 *
 * const delays: unknown[] = []
 * await simulate(makeIO, (F) =>
 *   retry(F, F.throwError('down'), policy, { onAttempt: ({ delay }) => F.later(() => delays.push(delay)) }),
 * )
 *
 * console.log(delays) // => [ 100, 200, 400, 500, 500, undefined ]
 * ```
 */
export interface Schedule<in I, out O> {
  /** Goes on while both schedules do, and waits for the longer of their delays. Outputs both outputs. */
  and<I2, O2>(other: Schedule<I2, O2>): Schedule<I & I2, [O, O2]>
  /**
   * Goes on while either schedule does, and waits for the shorter of their delays. Outputs both outputs. A schedule
   * that has stopped stays stopped, and repeats its last output.
   */
  or<I2, O2>(other: Schedule<I2, O2>): Schedule<I & I2, [O, O2]>
  /**
   * Follows this schedule until it stops, and then `other`, which is first asked about that same attempt.
   *
   * To back off up to a minute, and then try every minute 100 more times, start with
   * `Schedule.exponential(1000).whileOutput((delay) => delay < 60_000)`, and add
   * `.andThen(Schedule.spaced(60_000).and(Schedule.recurs(100)))`.
   */
  andThen<I2, O2>(other: Schedule<I2, O2>): Schedule<I & I2, O | O2>
  /** Feeds this schedule's outputs to `other` as its inputs. Goes on while both do, and adds their delays. */
  pipe<O2>(other: Schedule<O, O2>): Schedule<I, O2>
  /** Changes the outputs. */
  map<O2>(f: (output: O) => O2): Schedule<I, O2>
  /** Changes the inputs before this schedule sees them. */
  contramap<I2>(f: (input: I2) => I): Schedule<I2, O>
  /** Outputs a running total of the outputs, the last included. All runs share `initial`, so `f` must not change it. */
  fold<Z>(initial: Z, f: (total: Z, output: O) => Z): Schedule<I, Z>
  /** Also stops at the first input for which `predicate` is false, such as an error that is not worth retrying. */
  whileInput<I2 extends I = I>(predicate: (input: I2) => boolean): Schedule<I2, O>
  /** Also stops at the first input for which `predicate` is true. */
  untilInput<I2 extends I = I>(predicate: (input: I2) => boolean): Schedule<I2, O>
  /** Also stops at the first output for which `predicate` is false. */
  whileOutput(predicate: (output: O) => boolean): Schedule<I, O>
  /** Also stops at the first output for which `predicate` is true. */
  untilOutput(predicate: (output: O) => boolean): Schedule<I, O>
  /**
   * Replaces each delay with what `f` returns, such as the time that a server's `Retry-After` asks for. A negative
   * result counts as 0, and NaN fails the `retry` or `repeat` with a `RangeError`.
   */
  modifyDelay<I2 extends I = I>(f: (delay: number, input: I2, output: O) => number): Schedule<I2, O>
  /**
   * Multiplies each delay by a random factor from `min` to `max`, so that many clients do not all retry at once.
   *
   * The defaults are 0.8 and 1.2, and the factor comes from `F.random`. Throws a `RangeError` unless both are finite,
   * and `0 <= min <= max`.
   */
  jittered(min?: number, max?: number): Schedule<I, O>
  /** Shortens any longer delay to `ms`. It does not stop the schedule. */
  capped(ms: number): Schedule<I, O>
  /**
   * Also stops if the next attempt would begin more than `ms` after the first began.
   *
   * It cancels no attempt: for that, put `F.timeout` around the `retry`. It does not see delays that later methods add,
   * so put it last, or just before `resetAfter`.
   */
  upTo(ms: number): Schedule<I, O>
  /**
   * Starts this schedule afresh after an attempt that lasted `ms` or more.
   *
   * Use it to reconnect. A connection that drops once a day then does not wait longer each day, or run out of attempts.
   */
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

/** The basic schedules, from which the methods of `Schedule` build others. */
export const Schedule: {
  /**
   * Goes again `times` times with no delay, so `recurs(3)` allows four attempts in all. Outputs 0, 1, 2, … up to
   * `times`, which is a whole number or `Infinity`.
   */
  readonly recurs: (times: number) => Schedule<unknown, number>
  /** Goes again once, with no delay. It is `recurs(1)`. */
  readonly once: Schedule<unknown, number>
  /** Goes again for ever, with no delay. It is `recurs(Infinity)`. */
  readonly forever: Schedule<unknown, number>
  /** Waits `ms` between the end of one attempt and the start of the next, for ever. Outputs 0, 1, 2, … */
  readonly spaced: (ms: number) => Schedule<unknown, number>
  /**
   * Starts an attempt every `ms`, however long each takes, for ever. Outputs 0, 1, 2, …
   *
   * The times are counted from the start of the first attempt, so they do not drift: `fixed(1000)` starts attempts at
   * 0, 1000, 2000 and so on. Attempts never overlap. If the first lasts until 2500, the second starts at once and the
   * third at 3000: missed starts are not made up.
   *
   * With `jittered()`, each attempt starts a little early or late, and there is still only one for each interval.
   */
  readonly fixed: (ms: number) => Schedule<unknown, number>
  /** Waits 1, 2, 3, … times `base`, for ever. Outputs the delay. */
  readonly linear: (base: number) => Schedule<unknown, number>
  /** Waits `base`, and then `factor` times longer each time, for ever. The default factor is 2. Outputs the delay. */
  readonly exponential: (base: number, factor?: number) => Schedule<unknown, number>
  /** Waits 1, 1, 2, 3, 5, … times `base`, for ever. Outputs the delay. */
  readonly fibonacci: (base: number) => Schedule<unknown, number>
  /** Goes again for ever, with no delay. Outputs its input. */
  readonly identity: <A>() => Schedule<A, A>
  /** Goes again for ever, with no delay. Outputs `initial`, then `next(initial)`, and so on. */
  readonly unfold: <A>(initial: A, next: (previous: A) => A) => Schedule<unknown, A>
  /** Goes again with no delay while `predicate` is true of the input. Outputs its input. */
  readonly doWhile: <A>(predicate: (input: A) => boolean) => Schedule<A, A>
  /** Goes again with no delay until `predicate` is true of the input. Outputs its input. */
  readonly doUntil: <A>(predicate: (input: A) => boolean) => Schedule<A, A>
  /**
   * Goes again for ever, with no delay. Outputs all the inputs so far. Each run has one array, which grows in place, so
   * copy it to keep an earlier state.
   */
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
