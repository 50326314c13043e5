import { numberThat, optionsError, throwIf, wholeNumber } from '@polyfx/kernel'

/**
 * What a law asks of an instance, and so how much it matters if it fails.
 *
 * An instance over another library's fibers can be safe, and still differ from polyfx in the last two.
 *
 * - `'safety'`: what any safe effect keeps, such as order, errors, the stack, masks and release. If one fails, mend the
 *   instance.
 * - `'cancel-points'`: a cancel takes effect exactly where it does on polyfx's interpreters. If one fails, a cancel can
 *   drop a result, such as an item from a `Queue`.
 * - `'conventions'`: polyfx's names for errors, its answers to arguments like `NaN`, and what it reports. If one fails,
 *   code that counts on those can go wrong.
 */
export type LawSort = 'safety' | 'cancel-points' | 'conventions'

const sorts: ReadonlyArray<LawSort> = ['safety', 'cancel-points', 'conventions']

/**
 * Which laws to try, and how hard.
 *
 * The same options always try the same programs.
 */
export interface CheckOptions {
  /** Decides which programs are generated. A whole number; the default is 0. */
  readonly seed?: number | undefined
  /** How many sets of inputs each law gets. The default is 25. A law with no inputs runs once. */
  readonly runs?: number | undefined
  /** The most operations in one generated program or, for `serviceLaws`, calls in one sequence. The default is 8. */
  readonly size?: number | undefined
  /**
   * Keeps only the laws of one sort. With `'safety'`, two sides may also differ in what they report, and in whether
   * a cancel beats their last step. The default is every law.
   */
  readonly only?: LawSort | undefined
  /**
   * On Node, the real milliseconds after which a law that hangs is named on stderr, with its inputs. The default is
   * 20,000.
   *
   * Nothing, not even a test runner's timeout, can stop a loop that keeps the thread and never calls `shouldYield`, a
   * clock or `log`. So another thread prints this message.
   */
  readonly hungAfter?: number | undefined
}

/**
 * The smallest inputs that were found to break a law, and what happened.
 *
 * All of it is text to read.
 */
export interface Counterexample {
  /**
   * The law, as code. It may use these helpers:
   *
   * - `note(x)` is an effect that logs `x`, and `log(x)` logs it at once.
   * - `steps(fa, fb, …)` runs effects in order for the last result, and `collect([…])` for all the results.
   * - `after(ms, fa)` sleeps, and then runs `fa`.
   * - `afterMask(fa)` runs `fa` after an uncancellable sleep, so that it can begin with a cancel pending.
   * - `untilCancelled(fin)` is `onCancel(never, fin)`.
   * - `cancelAfter(ms, fa)` forks `fa`, cancels it after `ms`, and returns its outcome.
   * - `open(x)` and `close(x)` count `x` as opened and as closed. `held(x)` is a Resource that does both.
   * - `pause` sleeps for 1 ms, if the instance can sleep.
   * - `local` is a `Local` whose default is `'initial'`.
   * - `derived` is the instance, built again from its primitives.
   */
  readonly equation: string
  /** Each variable of the equation, as code. */
  readonly inputs: Readonly<Record<string, string>>
  /** The virtual time at which both sides were cancelled, if it took a cancel to tell them apart. */
  readonly cancelledAt: number | undefined
  /** What the left side did. */
  readonly left: string
  /** What the right side did or, for a law with one side, what is wrong with that. */
  readonly right: string
}

/**
 * The result of checking one law.
 *
 * `console.log` and `toString` show it as text, with the options that replay a failure.
 */
export interface LawResult {
  /** The name of the law. */
  readonly name: string
  /**
   * The sort of the law, or of its failure.
   *
   * A law of safety whose sides differ only in what they report fails as `'conventions'`. One whose sides differ only
   * in whether a cancel beats their last step fails as `'cancel-points'`.
   */
  readonly sort?: LawSort | undefined
  /** Whether the law held. */
  readonly ok: boolean
  /** How many sets of inputs were tried, not counting those tried in shrinking. */
  readonly runs: number
  /** What broke the law, unless it is `ok`. */
  readonly counterexample: Counterexample | undefined
  toString(): string
}

/**
 * One rule that an instance must keep, ready to be checked on that instance.
 *
 * Most laws say that two programs are equal. Each side runs on a virtual runtime of its own, and the two must have:
 *
 * - the same outcome at the same time, where never finishing is an outcome too;
 * - the same log, in order and in time, and the same reported errors;
 * - no timer left running longer than the other's.
 *
 * Values are compared by structure. But the sample errors `boom` and `bang` equal only themselves, and the message of a
 * `CancelledError` or a `TimeoutError` is ignored.
 *
 * Both sides then run again, cancelled at the same moment, once for each of their first six waits on the clock. They
 * must still agree, though a side with no step left may finish where the other is cancelled. Some laws differ:
 *
 * - In a few, such as those of `Functor`, neither side may finish where the other is cancelled.
 * - Those of a run that is left alone, such as `fork` then `join`, are not cancelled.
 * - `… matches its derivation` compares a member with the one derived from your primitives. If it holds, your faster
 *   version is safe to use.
 * - Those of release have one side, which must close whatever it opens, once.
 * - `… wherever a cancel lands` cancels before each task and timer, and so at each step if the interpreter asks
 *   `shouldYield` there. These are left out if the instance cannot be cancelled.
 * - In those of `within` and `provide`, only the context may change, also under a cancel. An interpreter with a `Run`
 *   of its own has no context, and passes.
 */
export interface Law {
  /** The class and the claim, such as `'Monad: associativity'`. No two laws of a suite share one. */
  readonly name: string
  /** Every law of the kit has one. A law of your own without one counts as `'safety'`. */
  readonly sort?: LawSort | undefined
  /** Tries the law. An instance that throws or never ends fails it. Rejects only on a bad option. */
  readonly check: (options?: CheckOptions) => Promise<LawResult>
}

/** `CheckOptions`, with the defaults filled in. */
export interface Settings {
  readonly seed: number
  readonly runs: number
  readonly size: number
  readonly only: LawSort | undefined
  readonly hungAfter: number
}

/** Fills in the defaults. Throws on a bad option. */
export function settingsOf(where: string, options: CheckOptions = {}): Settings {
  const { seed = 0, runs = 25, size = 8, only, hungAfter = 20_000 } = options
  const rules = { seed: wholeNumber(-Infinity, 'a whole number'), runs: wholeNumber(1), size: wholeNumber(1) }
  throwIf(optionsError(where, { seed, runs, size }, rules))
  if (only !== undefined && !sorts.includes(only)) {
    throw new RangeError(`${where}: only must be one of '${sorts.join("', '")}', but is ${String(only)}`)
  }
  throwIf(
    numberThat('a positive number of milliseconds', (ms) => ms > 0 && ms < 2 ** 31)(where, 'hungAfter', hungAfter),
  )
  return { seed, runs, size, only, hungAfter }
}
