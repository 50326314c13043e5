import { optionsError, throwIf, wholeNumber } from '@polyfx/kernel'
import { CancelSafetyError, requireFunctions, show } from './errors'
import { demand, scenarioOf, type Setup } from './scenario'
import { type MakeInterpreter, refuseReports, TestRun } from './simulate'
import { makeVirtualRuntime, requireVirtualOptions, type VirtualOptions } from './virtual-runtime'

/** The options of `cancelEverywhere`. */
export interface CancelEverywhereOptions extends VirtualOptions {
  /** The default, `'stepwise'`, stops at every step. `'random'` stops at some, in an order that `seed` decides. */
  readonly ordering?: VirtualOptions['ordering']
  /** Tries only this step, to replay a failure. */
  readonly step?: number | undefined
  /** Stops after so many steps. A program with more than 2,000, such as an endless one, must give it. */
  readonly upTo?: number | undefined
  /** Leaves it to the invariant to judge a program that fails or reports an error. By default that is a failure. */
  readonly allowErrors?: boolean | undefined
}

const MAX_STEPS = 2000

/**
 * Runs a program once for each point at which it can be cancelled, cancels it there, and checks the invariant. If
 * it can end by itself, that run is checked too. Gives the number of points, or rejects with a `CancelSafetyError`
 * for the first that breaks the invariant or leaves the program stuck.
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
