import { OrderingError, requireFunctions, requireWhole } from './errors'
import { type MakeInterpreter, type Program, runVirtual } from './simulate'
import type { VirtualOptions } from './virtual-runtime'

/** The options of `explore`. */
export interface ExploreOptions<A> extends Omit<VirtualOptions, 'ordering'> {
  /** How many orderings to try, with seeds from `seed` up. The default is 100. */
  readonly runs?: number | undefined
  /** Looks at each result. A throw, a rejection or `false` is a failure. */
  readonly check?: ((result: A) => unknown) | undefined
}

/**
 * Runs a program under many seeded orderings of its fibers, and gives every result. Rejects with an `OrderingError`,
 * which holds the seed, at the first run that fails, is stuck, reports an error or does not pass `check`.
 */
export async function explore<F, A>(
  make: MakeInterpreter<F>,
  program: Program<F, A>,
  options: ExploreOptions<A> = {},
): Promise<A[]> {
  requireFunctions(make, program)
  const { runs = 100, seed: first = 0, check } = options
  requireWhole('explore', 'runs', runs, 1)
  requireWhole('explore', 'seed', first, Number.MIN_SAFE_INTEGER)
  const results: A[] = []
  for (let seed = first; seed < first + runs; seed++) {
    try {
      const result = await runVirtual(make, program, { ...options, seed, ordering: 'random' })
      if ((await check?.(result)) === false) throw new Error('The check gave false')
      results.push(result)
    } catch (error) {
      throw new OrderingError(seed, error)
    }
  }
  return results
}
