/**
 * What a program gets from its surroundings: clocks, timers, a task queue, randomness and a place for stray errors.
 *
 * `makeIO`, `makePromiseK` and `makeObservableK` take any part of one, and use the defaults for the rest. An effect
 * uses the runtime of the instance that runs it, whichever instance built it. None of these functions should throw, and
 * each must work when destructured.
 */
export interface Runtime {
  /** The wall clock, in milliseconds since 1970. It can jump. The default is `Date.now()`. */
  readonly now: () => number
  /** Milliseconds since some fixed moment. It never goes back. The default is `performance.now()`. */
  readonly monotonic: () => number
  /**
   * Calls `task` after `ms`, and returns a function that clears the timer.
   *
   * `ms` is finite and not negative. The default is `setTimeout`, set again as often as needed past its limit of 25
   * days.
   */
  readonly setTimer: (ms: number, task: () => void) => () => void
  /**
   * Puts `task` on the queue through which fibers start and wake.
   *
   * It must call `task` soon, but not before this call returns. The default is one queue for all runs, which pauses for
   * the event loop every few milliseconds.
   */
  readonly schedule: (task: () => void) => void
  /**
   * Whether the running fiber should go to the back of the task queue.
   *
   * It is asked before each step. The default returns `true` after about 2,000 steps or a few milliseconds.
   */
  readonly shouldYield: () => boolean
  /** A number from 0 up to, but not including, 1. The default is `Math.random()`. */
  readonly random: () => number
  /**
   * Receives the errors that cannot be a program's result, as a program has only one.
   *
   * The default is `console.error`. It is called with the locals and the `AsyncLocalStorage` stores of the fiber that
   * failed. These errors are "reported":
   *
   * - a finalizer that fails after a failure or a cancel;
   * - a second, different error in a `race` or a `par…`;
   * - the failure of a forked fiber that nothing joins, or of other work that nobody waits for any more;
   * - a throw in the callback of a run;
   * - an effect that a block could not run in `finally`, or did not run for lack of a `yield*`.
   */
  readonly reportError: (error: unknown) => void
  /**
   * Whether an `Error` gets a line in its `stack` for each block that it passes through.
   *
   * The default is `true`. The line is that of the block's `yield*`, under the name of its `function*`, and is added
   * across `par…`, `race`, `timeout` and `retry`. A program that succeeds pays nothing for it, and an error some
   * microseconds for each block.
   *
   * - It stays the same error with the same message. A frozen error, a raise or a thrown string is left alone.
   * - A handler or a release that is given the error sees the lines of the blocks around it too. So does `reportError`,
   *   but the error of a forked fiber has only that fiber's lines.
   * - `chain` and `map` add no line. Nor does a block while its own releases run, as its generator has ended.
   * - A line shows once, and a stack grows to at most 64. An error that many fibers share gathers the lines of all.
   * - polyfx's own lines are left out, except in a minified bundle. Source maps apply as they do to any stack.
   */
  readonly traces?: boolean | undefined
}
