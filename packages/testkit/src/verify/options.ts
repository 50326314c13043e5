import { anything, callback, flag, limit, numberThat, optional, optionsError, throwIf, valueThat } from '@polyfx/kernel'
import { requireVirtualOptions, type VirtualOptions } from '../virtual-runtime'

/** The options of `verify`. */
export interface VerifyOptions extends Omit<VirtualOptions, 'ordering'> {
  /**
   * The most deviations in one run, or `Infinity`. By default it goes as deep as `maxRuns` allows.
   *
   * A depth of 2 finds most bugs. Each further one multiplies the runs by about the number of steps in the program.
   */
  readonly depth?: number | undefined
  /**
   * The most runs to try. The default is 1,000,000 with a `depth`, and 10,000 without.
   *
   * If that is too few to finish `depth`, or depth 1 when none is given, `verify` rejects with a `RangeError`.
   */
  readonly maxRuns?: number | undefined
  /** How many steps one run may take before it counts as endless. The default is 5,000,000. */
  readonly maxSteps?: number | undefined
  /** `false` leaves out the runs in which the program is cancelled. */
  readonly cancel?: boolean | undefined
  /**
   * The `replay` of a `VerifyError`, to try only that run, under a debugger if you like.
   *
   * `verify` rejects if the program has changed so much that the run is not possible.
   */
  readonly replay?: string | undefined
  /** Called at every thousandth run, and at the end of each depth. A throw ends the search with that error. */
  readonly onProgress?: ((progress: VerifyProgress) => void) | undefined
  /**
   * Ends the search, which then rejects with the signal's reason.
   *
   * Without one, the search goes on after the test runner's timeout has failed the test.
   */
  readonly signal?: AbortSignal | undefined
}

/** What `verify` resolves to: how much it has tried. */
export interface Verified {
  /** How many different runs were tried. It differs a little between interpreters, as their steps do. */
  readonly runs: number
  /**
   * Every run with at most so many deviations has passed.
   *
   * It is `Infinity` if no `depth` was given and no run is left to try. After a `replay`, it is only the number of
   * deviations in that run.
   */
  readonly depth: number
}

/** How far `verify` has got. */
export interface VerifyProgress {
  /** How many different runs have passed. */
  readonly runs: number
  /** The depth that it is at. */
  readonly depth: number
  /** What `runs` will be at the end of that depth. */
  readonly total: number
}

/** Throws unless `options` are good. */
export function requireVerifyOptions(options: VerifyOptions): void {
  const isSignal = (value: unknown): boolean => typeof (value as AbortSignal | null)?.aborted === 'boolean'
  throwIf(
    optionsError('verify', options, {
      depth: optional(limit(0)),
      maxRuns: optional(limit(1)),
      cancel: optional(flag),
      replay: optional(valueThat('the `replay` string of a VerifyError', (value) => typeof value === 'string')),
      onProgress: optional(callback),
      signal: optional(valueThat('an AbortSignal', isSignal)),
      seed: anything,
      now: optional(numberThat('a finite number', Number.isFinite)),
      maxSteps: anything,
    }),
  )
  requireVirtualOptions('verify', options)
}
