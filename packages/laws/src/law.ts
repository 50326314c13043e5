import { numberThat, optionsError, throwIf, wholeNumber } from '@polyfx/kernel'

/**
 * What a law asks of an instance.
 *
 * - `'safety'`: what any safe effect must keep, wherever it lets a cancel land.
 * - `'cancel-points'`: that a cancel lands exactly where it does on polyfx's interpreters, and so drops no result.
 * - `'conventions'`: polyfx's names for errors, its answers to odd arguments, and what it reports.
 */
export type LawSort = 'safety' | 'cancel-points' | 'conventions'

const sorts: ReadonlyArray<LawSort> = ['safety', 'cancel-points', 'conventions']

/** Which laws to try, and how hard. The same options always try the same programs. */
export interface CheckOptions {
  /** Decides which programs are generated. A whole number; the default is 0. */
  readonly seed?: number | undefined
  /** How many sets of inputs each law gets. The default is 25. A law with no inputs runs once. */
  readonly runs?: number | undefined
  /** The most operations in one generated program. The default is 8. */
  readonly size?: number | undefined
  /**
   * Keeps only the laws of one sort. With `'safety'`, two sides may also differ in what they report, and in whether
   * a cancel beats their last step. The default is every law.
   */
  readonly only?: LawSort | undefined
  /**
   * On Node, the real milliseconds after which a law that is stuck on one set of inputs is named on the standard
   * error. The default is 20,000.
   */
  readonly hungAfter?: number | undefined
}

/** The smallest inputs that were found to break a law, and what happened. All of it is text to read. */
export interface Counterexample {
  /** The law, as code. */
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

/** What came of checking one law. `toString` lays it out. */
export interface LawResult {
  readonly name: string
  /** The law's sort or, if a law of safety failed only by a report or a last step, the sort of that difference. */
  readonly sort?: LawSort | undefined
  readonly ok: boolean
  /** How many sets of inputs were tried, not counting those tried in shrinking. */
  readonly runs: number
  /** Set unless `ok`. */
  readonly counterexample: Counterexample | undefined
  toString(): string
}

/** One law, tied to one instance. */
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
