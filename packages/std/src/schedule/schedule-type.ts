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
}
