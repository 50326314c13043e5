import { type AsyncPrimitive, makeAsync } from '@polyfx/async'
import { derive, type Primitives, requirePrimitives } from '@polyfx/functor'
import { CANCELLATION_PRIMITIVES } from '@polyfx/monad-error'
import type { Concurrent, ConcurrentCore } from './concurrent'
import { forking } from './fiber'
import { memoizing } from './memoize'
import { parallelProducts, parallelTraversal } from './parallel'
import { racing } from './race'
import { timeouts } from './timeout'

/**
 * Builds a {@link Concurrent} from the same primitives as {@link makeAsync}.
 *
 * Here the host that `wait` hands to `register` must be a `Supervisor`, with `spawn` and `onEnd`. It throws a
 * `TypeError` if a primitive is missing. Check the result with `concurrentLaws`, from `polyfx/laws`.
 */
export function makeConcurrent<F>(given: Primitives<Concurrent<F>, AsyncPrimitive>): Concurrent<F> {
  requirePrimitives('makeConcurrent', given, ...CANCELLATION_PRIMITIVES, 'wait')
  return deriveConcurrent({ ...makeAsync(given), wait: given.wait }, given)
}

/** For builders: adds to `base` the rest of `Concurrent`. */
export function deriveConcurrent<F>(base: ConcurrentCore<F>, given: object): Concurrent<F> {
  const fibers = derive(derive(base, given, forking<F>), given, racing<F>)
  const parallel = derive(derive(fibers, given, parallelTraversal<F>), given, parallelProducts<F>)
  return derive(derive(parallel, given, timeouts<F>), given, memoizing<F>)
}
