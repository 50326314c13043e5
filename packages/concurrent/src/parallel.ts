import { guards, type Kind, productsBy, type Pull } from '@polyfx/functor'
import { limit, openOptionsError, optional } from '@polyfx/kernel'
import type { Concurrent, ConcurrentCore, ParOptions } from './concurrent'
import { Traversal } from './traversal'

const rules = { concurrency: /* @__PURE__ */ optional(/* @__PURE__ */ limit(1)) }
const EXAMPLE = 'options like { concurrency: 4 }'

/** `parTraverse`, from `spawn`. */
export function parallelTraversal<F>(F: ConcurrentCore<F>): Pick<Concurrent<F>, 'parTraverse'> {
  const { wait } = F
  const { reject, returned, withItems } = guards(F)

  const badOptions = (options: ParOptions | undefined): Kind<F, never> | undefined => {
    const error = options === undefined ? undefined : openOptionsError('parTraverse', options, rules, EXAMPLE)
    return error && reject(error)
  }

  const parTraverse = <A, B>(
    items: A[],
    pull: Pull | undefined,
    f: (a: A, index: number) => Kind<F, B>,
    concurrency: number,
  ): Kind<F, B[]> => {
    const item = (index: number): Kind<F, B> => returned('parTraverse', f, f(items[index] as A, index))
    const size = pull ? (index: number): boolean => index < items.length || pull() : items.length
    return wait((waiter, supervisor) => new Traversal(F, size, item, concurrency, waiter, supervisor))
  }

  return {
    parTraverse: (items, f, options) =>
      badOptions(options) ??
      withItems('parTraverse', items, f, (all, pull) => parTraverse(all, pull, f, options?.concurrency ?? Infinity)),
  }
}

/** `parTupled` and `parStruct`, from `parTraverse`. */
export function parallelProducts<F>(
  F: ConcurrentCore<F> & Pick<Concurrent<F>, 'parTraverse'>,
): Pick<Concurrent<F>, 'parTupled' | 'parStruct'> {
  const { tupled, struct } = productsBy(F, F.parTraverse, 'parTupled', 'parStruct')
  return { parTupled: tupled, parStruct: struct }
}
