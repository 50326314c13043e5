/** How hard to try each law. The same options always try the same programs. */
export interface CheckOptions {
  /** Decides which programs are generated. A whole number; the default is 0. */
  readonly seed?: number | undefined
  /** How many sets of inputs each law gets. The default is 25. A law with no inputs runs once. */
  readonly runs?: number | undefined
  /** The most operations in one generated program. The default is 8. */
  readonly size?: number | undefined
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
  /** What the right side did. */
  readonly right: string
}

/** What came of checking one law. `toString` lays it out. */
export interface LawResult {
  readonly name: string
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
  /** Tries the law. An instance that throws or never ends fails it. Rejects only on a bad option. */
  readonly check: (options?: CheckOptions) => Promise<LawResult>
}

/** `CheckOptions`, with the defaults filled in. */
export interface Settings {
  readonly seed: number
  readonly runs: number
  readonly size: number
}

/** Fills in the defaults. Throws a `RangeError` on a bad option. */
export function settingsOf(where: string, { seed = 0, runs = 25, size = 8 }: CheckOptions = {}): Settings {
  if (!Number.isSafeInteger(seed)) throw new RangeError(`${where}: seed must be a whole number, but is ${seed}`)
  for (const [name, value] of Object.entries({ runs, size })) {
    if (Number.isSafeInteger(value) && value > 0) continue
    throw new RangeError(`${where}: ${name} must be a whole number from 1 up, but is ${value}`)
  }
  return { seed, runs, size }
}
