import type { ConcurrentEffect } from '@polyfx/effect'
import { optional, valueThat, wholeNumber } from '@polyfx/kernel'
import { Outcome } from '@polyfx/monad-error'
import { OrderingError, requireFunctions } from './errors'
import { demand, isScenario } from './scenario'
import { type MakeInterpreter, type Program, runVirtual } from './simulate'
import { requireVirtualOptions, type VirtualOptions } from './virtual-runtime'

/** The options of `explore`. */
export interface ExploreOptions<A> extends Omit<VirtualOptions, 'ordering'> {
  /** How many orderings to try, with seeds from `seed` up. The default is 100. */
  readonly runs?: number | undefined
  /** Looks at each result. It may give a Promise or an effect. A throw, a failure or `false` fails. */
  readonly check?: ((result: A) => unknown) | undefined
  /**
   * Like `check`, and is given the outcome, as the invariant of `cancelEverywhere` is. A run that fails never gets to
   * it.
   */
  readonly invariant?: ((outcome: Outcome<A>) => unknown) | undefined
}

/**
 * Runs a program under many seeded orderings of its fibers, and gives every result. Rejects with an `OrderingError`,
 * which holds the seed, at the first run that fails, is stuck, reports an error or does not pass `check` or `invariant`.
 */
export async function explore<F, A>(
  make: MakeInterpreter<F>,
  program: Program<F, A>,
  options: ExploreOptions<A> = {},
): Promise<A[]> {
  requireFunctions(make, program)
  const judge = valueThat('a function', (f) => f === undefined || f === null || typeof f === 'function')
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

async function runOnce<F, A>(make: MakeInterpreter<F>, program: Program<F, A>, options: ExploreOptions<A>): Promise<A> {
  let given!: Parameters<Program<F, A>>
  const build: Program<F, A> = (F, runtime) => ((given = [F, runtime]), noScenario(F, program(F, runtime)))
  const result = await runVirtual(make, build, { ...options, ordering: 'random' })
  const [F, runtime] = given
  noScenario(F, result)
  await demand('check', F, runtime, options.check?.(result))
  await demand('invariant', F, runtime, options.invariant?.(Outcome.completed(result)))
  return result
}

/** An effect that only builds a scenario would pass under every ordering, with nothing checked. */
function noScenario<F, T>(F: ConcurrentEffect<F>, value: T): T {
  if (!isScenario(F, value)) return value
  throw new TypeError(
    'explore: give the program itself, and the invariant as an option: explore(make, program, { invariant })',
  )
}
