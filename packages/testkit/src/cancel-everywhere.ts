import { optionsError, throwIf, wholeNumber } from '@polyfx/kernel'
import { CancelSafetyError, requireFunctions, show } from './errors'
import { demand, scenarioOf, type Setup } from './scenario'
import { type MakeInterpreter, refuseReports, TestRun } from './simulate'
import { makeVirtualRuntime, requireVirtualOptions, type VirtualOptions } from './virtual-runtime'

/** The options of `cancelEverywhere`. */
export interface CancelEverywhereOptions extends VirtualOptions {
  /** The default, `'stepwise'`, cancels at every step. `'random'` cancels along one ordering that `seed` decides. */
  readonly ordering?: VirtualOptions['ordering']
  /** Tries only this step. Pass the `step` of a {@link CancelSafetyError} to replay it. */
  readonly step?: number | undefined
  /** Tries only the first so many steps. A program with more than 2,000, such as an endless one, needs it. */
  readonly upTo?: number | undefined
  /**
   * Lets the program fail or report errors, and leaves the verdict to the invariant. By default those fail the test.
   */
  readonly allowErrors?: boolean | undefined
}

const MAX_STEPS = 2000

/**
 * Tests that a program cleans up wherever it is cancelled, by running it once for each step and cancelling it there.
 *
 * `setup` builds a fresh {@link Scenario} for each run, on virtual time. If the program can end by itself, that run is
 * checked too. Unlike `verify`, it tries only one ordering and no faults, so it suits a program that is long or never
 * ends.
 *
 * It resolves to the number of steps that it tried. It rejects with a {@link CancelSafetyError} at the first run that
 * breaks the invariant, is stuck, fails or reports an error. It rejects with a `RangeError` if the program has over
 * 2,000 steps and there is no `upTo`, and with that or a `TypeError` on a bad argument.
 *
 * @example
 * ```ts
 * import { makeIO } from 'polyfx/io'
 * import { cancelEverywhere, type CancelSafetyError } from 'polyfx/testkit'
 *
 * const checking = cancelEverywhere(makeIO, (F) => {
 *   let files = 0
 *   const [open, close] = [F.later(() => files++), F.later(() => files--)]
 *   // A cancel can come between `open` and `guarantee`. With `bracket` the test would pass.
 *   const program = F.chain(open, () => F.guarantee(F.sleep(10), close))
 *   return { program, invariant: () => files === 0 }
 * })
 *
 * await checking.catch((error: CancelSafetyError) => console.log('leak at', error.step)) // => leak at 2
 * ```
 */
export async function cancelEverywhere<F, A>(
  make: MakeInterpreter<F>,
  setup: Setup<F, A>,
  options: CancelEverywhereOptions = {},
): Promise<number> {
  requireFunctions(make, setup)
  requireVirtualOptions('cancelEverywhere', options)
  const first = options.step ?? 1
  const last = options.step ?? options.upTo ?? MAX_STEPS
  throwIf(optionsError('cancelEverywhere', { step: first, upTo: last }, { step: wholeNumber(1), upTo: wholeNumber(1) }))
  for (let step = first; step <= last; step++) {
    if (!(await cancelBefore(step, make, setup, options))) return step - first
  }
  if (options.step ?? options.upTo) return last - first + 1
  throw new RangeError(`cancelEverywhere: the program has over ${MAX_STEPS} steps. Say how many to try with \`upTo\`.`)
}

/** One run. Gives `false` if the program had ended, or was blocked for good, before that step. */
async function cancelBefore<F, A>(
  step: number,
  make: MakeInterpreter<F>,
  setup: Setup<F, A>,
  options: CancelEverywhereOptions,
): Promise<boolean> {
  const runtime = makeVirtualRuntime({ ...options, ordering: options.ordering ?? 'stepwise' })
  const F = make(runtime)
  const scenario = await scenarioOf<F, A>('cancelEverywhere', F, runtime, setup(F, runtime))

  const target = runtime.tasksRun() + step - 1
  const run = new TestRun(F, runtime, scenario.program)
  const reached = await runtime.runUntil(() => run.outcome !== undefined || runtime.tasksRun() >= target)
  const ended = run.outcome !== undefined
  const time = runtime.monotonic()
  const dump = ended ? '' : run.dump()
  run.cancel()
  try {
    const outcome = await run.finish()
    if (!options.allowErrors && outcome._tag === 'Failed') {
      const message = `The program failed with ${show(outcome.error)}. If it may, pass { allowErrors: true }.`
      throw new Error(message, { cause: outcome.error })
    }
    await demand('invariant', F, runtime, scenario.invariant(outcome))
    if (!options.allowErrors) refuseReports(runtime.reported)
  } catch (error) {
    if (ended) throw new CancelSafetyError(undefined, 'when the program was left to end by itself.', error)
    const where = `when cancelled at step ${step}, ${time} ms in. Replay it with { step: ${step} }.${dump}`
    throw new CancelSafetyError(step, where, error)
  }
  return reached && !ended
}
