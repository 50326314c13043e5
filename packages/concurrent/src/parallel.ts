import { describe, guards, type Kind, productsBy, type Pull } from '@polyfx/functor'
import type { Concurrent, ConcurrentCore, ParOptions } from './concurrent'
import { Pool } from './pool'

/** `parTraverse`, from `spawn`. */
export function parallelTraversal<F>(F: ConcurrentCore<F>): Pick<Concurrent<F>, 'parTraverse'> {
  const { wait } = F
  const { reject, returned, withItems } = guards(F)

  const badOptions = (options: ParOptions): Kind<F, never> | undefined => {
    if (typeof options !== 'object' || options === null) {
      return reject(
        new TypeError(`parTraverse: expected options like { concurrency: 4 }, but got ${describe(options)}`),
      )
    }
    const { concurrency = Infinity } = options
    if (concurrency === Infinity || (Number.isInteger(concurrency) && concurrency > 0)) return undefined
    return reject(
      new RangeError(`parTraverse: concurrency must be a whole number from 1 up, but is ${describe(concurrency)}`),
    )
  }

  const parTraverse = <A, B>(
    items: A[],
    pull: Pull | undefined,
    f: (a: A, index: number) => Kind<F, B>,
    limit: number,
  ): Kind<F, B[]> => {
    const item = (index: number): Kind<F, B> => returned('parTraverse', f, f(items[index] as A, index))
    const size = pull ? (index: number): boolean => index < items.length || pull() : items.length
    return wait((waiter, supervisor) => new Pool(F, size, item, limit, waiter, supervisor))
  }

  return {
    parTraverse: (items, f, options = {}) =>
      badOptions(options) ??
      withItems('parTraverse', items, f, (all, pull) => parTraverse(all, pull, f, options.concurrency ?? Infinity)),
  }
}

/** `parTupled` and `parStruct`, from `parTraverse`. */
export function parallelProducts<F>(
  F: ConcurrentCore<F> & Pick<Concurrent<F>, 'parTraverse'>,
): Pick<Concurrent<F>, 'parTupled' | 'parStruct'> {
  const { tupled, struct } = productsBy(F, F.parTraverse, 'parTupled', 'parStruct')
  return { parTupled: tupled, parStruct: struct }
}
