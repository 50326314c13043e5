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
  /**
   * Checks the result of each run. It fails the test by returning `false` or by throwing, as `expect` does.
   *
   * It may return a Promise or an effect, whose result or failure counts in the same way.
   */
  readonly check?: ((result: A) => unknown) | undefined
  /** Like `check`, but gets the `Outcome`, so that an invariant of `verify` fits. It sees only runs that succeed. */
  readonly invariant?: ((outcome: Outcome<A>) => unknown) | undefined
}

/**
 * Looks for race conditions, by running a program many times with its fibers paused and picked at random.
 *
 * Use it for a program that has too many orderings for `verify` to get deep. It runs on virtual time, and tries no
 * cancel and no fault. It takes the program itself, and the check as an option.
 *
 * It resolves to the result of every run. It rejects with an {@link OrderingError} at the first run that fails, is
 * stuck, reports an error or does not pass `check` or `invariant`. To replay that run, pass the error's `seed` with
 * `runs: 1`. A bad argument makes it reject with a `TypeError` or a `RangeError`.
 *
 * @example
 * ```ts
 * import { makeIO, type URI } from 'polyfx/io'
 * import { Ref } from 'polyfx/std'
 * import { explore, OrderingError, type Program } from 'polyfx/testkit'
 *
 * const countTwice: Program<URI, number> = (F) =>
 *   F.fx(function* ($) {
 *     const count = yield* $(Ref.make(F, 0))
 *     const increment = F.chain(count.get, (n) => count.set(n + 1)) // Two steps. It should be count.update.
 *     yield* $(F.parTupled(increment, increment))
 *     return yield* $(count.get)
 *   })
 *
 * const error = await explore(makeIO, countTwice, { check: (n) => n === 2 }).catch((error: unknown) => error)
 *
 * if (error instanceof OrderingError) {
 *   console.log(await explore(makeIO, countTwice, { seed: error.seed, runs: 1 })) // => [ 1 ]
 * }
 * ```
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
