import type { ConcurrentEffect } from '@polyfx/effect'
import type { Kind } from '@polyfx/functor'
import type { Outcome } from '@polyfx/monad-error'
import { CancelSafetyError, requireFunctions, requireWhole, show } from './errors'
import { type MakeInterpreter, refuseReports, Trial } from './simulate'
import { makeVirtualRuntime, type VirtualOptions, type VirtualRuntime } from './virtual-runtime'

/** A program to cancel, and what must hold afterwards. */
export interface Scenario<F, A> {
  readonly program: Kind<F, A>
  /** Called when the program has ended. It may give a Promise or an effect. A throw, a failure or `false` fails. */
  readonly invariant: (outcome: Outcome<A>) => unknown
}

/** Makes a fresh scenario for each run. If it gives an effect, that runs first and is not cancelled. */
export type Setup<F, A> = (F: ConcurrentEffect<F>, runtime: VirtualRuntime) => Scenario<F, A> | Kind<F, Scenario<F, A>>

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
  const first = options.step ?? 1
  const last = options.step ?? options.upTo ?? MAX_STEPS
  requireWhole('cancelEverywhere', 'step', first, 1)
  requireWhole('cancelEverywhere', 'upTo', last, 1)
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
  const settle = async (value: unknown): Promise<unknown> => {
    if (!F.isEffect(value)) return value
    const outcome = await new Trial(F, runtime, value).finish()
    if (outcome._tag === 'Failed') throw outcome.error
    return outcome._tag === 'Completed' ? outcome.value : undefined
  }

  const scenario = (await settle(setup(F, runtime))) as Scenario<F, A> | undefined
  if (!F.isEffect(scenario?.program) || typeof scenario.invariant !== 'function') {
    throw new TypeError('cancelEverywhere: the set-up must give { program, invariant }, or an effect of that')
  }

  const target = runtime.tasksRun() + step - 1
  const trial = new Trial(F, runtime, scenario.program)
  const reached = await runtime.runUntil(() => trial.outcome !== undefined || runtime.tasksRun() >= target)
  const ended = trial.outcome !== undefined
  const time = runtime.monotonic()
  const whereabouts = ended ? '' : trial.whereabouts()
  trial.cancel()
  try {
    const outcome = await trial.finish()
    if (!options.allowErrors && outcome._tag === 'Failed') {
      const message = `The program failed with ${show(outcome.error)}. If it may, pass { allowErrors: true }.`
      throw new Error(message, { cause: outcome.error })
    }
    if ((await settle(scenario.invariant(outcome))) === false) throw new Error('The invariant gave false')
    if (!options.allowErrors) refuseReports(runtime.reported)
  } catch (error) {
    if (ended) throw new CancelSafetyError(undefined, 'when the program was left to end by itself.', error)
    const where = `when cancelled at step ${step}, ${time} ms in. Replay it with { step: ${step} }.${whereabouts}`
    throw new CancelSafetyError(step, where, error)
  }
  return reached && !ended
}
