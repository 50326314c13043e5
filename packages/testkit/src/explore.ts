import type { Kind } from '@polyfx/functor'
import { callback, optional, wholeNumber } from '@polyfx/kernel'
import { Outcome } from '@polyfx/monad-error'
import { OrderingError, requireFunctions } from './errors'
import { isScenario, settle, type Setup } from './scenario'
import { type MakeInterpreter, type Program, refuseReports, TestRun, valueOf } from './simulate'
import { makeVirtualRuntime, requireVirtualOptions, type VirtualOptions } from './virtual-runtime'

/** The options of `explore`. */
export interface ExploreOptions<A> extends Omit<VirtualOptions, 'ordering'> {
  /** How many orderings to try, with seeds from `seed` up. The default is 100. */
  readonly runs?: number | undefined
  /** Looks at each result. It may give a Promise or an effect. A throw, a failure or `false` fails. */
  readonly check?: ((result: A) => unknown) | undefined
  /** Like `check`, and is given the outcome, as the invariant of `cancelEverywhere` is. So one function serves both. */
  readonly invariant?: ((outcome: Outcome<A>) => unknown) | undefined
}

/**
 * Runs a program under many seeded orderings of its fibers, and gives every result. Rejects with an `OrderingError`,
 * which holds the seed, at the first run that fails, is stuck, reports an error or does not pass `check` or `invariant`.
 * It also takes the set-up of `cancelEverywhere`, and then checks the invariant of that.
 */
export async function explore<F, A>(
  make: MakeInterpreter<F>,
  program: Program<F, A> | Setup<F, A>,
  options: ExploreOptions<A> = {},
): Promise<A[]> {
  requireFunctions(make, program)
  const judge = optional(callback)
  requireVirtualOptions('explore', options, { runs: optional(wholeNumber(1)), check: judge, invariant: judge })
  const { runs = 100, seed: first = 0 } = options
  const results: A[] = []
  for (let seed = first; seed < first + runs; seed++) {
    try {
      results.push(await runOnce(make, program, { ...options, seed }))
    } catch (error) {
      throw new OrderingError(seed, error)
    }
  }
  return results
}

async function runOnce<F, A>(
  make: MakeInterpreter<F>,
  setup: Program<F, A> | Setup<F, A>,
  options: ExploreOptions<A>,
): Promise<A> {
  const runtime = makeVirtualRuntime({ ...options, ordering: 'random' })
  const F = make(runtime)
  const built = setup(F, runtime)
  const given = isScenario(F, built)
    ? built
    : valueOf(await new TestRun(F, runtime, built as Kind<F, unknown>).finish())
  const scenario = isScenario<F, A>(F, given) ? given : undefined
  const result = scenario ? valueOf(await new TestRun(F, runtime, scenario.program).finish()) : (given as A)
  const holds = async (name: string, answer: unknown): Promise<void> => {
    if ((await settle(F, runtime, answer)) === false) throw new Error(`The ${name} gave false`)
  }
  refuseReports(runtime.reported)
  await holds('check', options.check?.(result))
  await holds('invariant', options.invariant?.(Outcome.completed(result)))
  await holds('invariant', scenario?.invariant(Outcome.completed(result)))
  return result
}
