import type { Concurrent, ParOptions } from '@polyfx/concurrent'
import { guardsOf, type Pull, recordOf, requireInstance, type ValuesOf } from '@polyfx/functor'
import { expected, isRecord } from '@polyfx/kernel'
import type { Of } from './kinds'
import { lifted, ResourceImpl, resourceOf } from './resource-impl'

/**
 * The branches push on one list of finalizers. That is safe because `parTraverse` ends only when all of them have,
 * and it keeps the order within each branch.
 */
function together<F, A, B>(
  where: string,
  F: Concurrent<F>,
  items: () => Iterable<A>,
  f: (a: A, index: number) => Of<F, B>,
  options?: ParOptions,
): ResourceImpl<F, B[]> {
  return new ResourceImpl(F, (held) =>
    F.parTraverse(items(), (a, i) => resourceOf(F, where, f(a, i)).into(held), options),
  )
}

/** Every item of a one-shot iterator, for one more use. */
function* replay<A>(taken: A[], pull: Pull): Generator<A> {
  for (let index = 0; index < taken.length || pull(); index++) yield taken[index] as A
}

/** See `Resource.parTraverse`. */
export function parTraverse<F, A, B>(
  F: Concurrent<F>,
  items: Iterable<A>,
  f: (a: A, index: number) => Of<F, B>,
  options?: ParOptions,
): ResourceImpl<F, B[]> {
  const where = 'Resource.parTraverse'
  requireInstance(where, F, 'Concurrent')
  const listed = guardsOf(F).withItems(where, items, f, (taken, pull) =>
    F.of(() => (pull ? replay(taken, pull) : taken)),
  )
  return lifted(F, listed).chain((all) => together(where, F, all, f, options))
}

function all<F>(where: string, F: Concurrent<F>, resources: ReadonlyArray<Of<F, unknown>>): ResourceImpl<F, unknown[]> {
  const checked = resources.map((resource) => resourceOf(F, where, resource))
  return (
    checked.find((impl, i) => impl !== resources[i])?.map(() => []) ??
    together(
      where,
      F,
      () => checked,
      (r) => r,
    )
  )
}

/** See `Resource.parTupled`. */
export function parTupled<F, T extends ReadonlyArray<Of<F, unknown>>>(
  F: Concurrent<F>,
  ...resources: T
): ResourceImpl<F, ValuesOf<T>> {
  requireInstance('Resource.parTupled', F, 'Concurrent')
  return all('Resource.parTupled', F, resources) as ResourceImpl<F, ValuesOf<T>>
}

/** See `Resource.parStruct`. */
export function parStruct<F, T extends { readonly [K in keyof T]: Of<F, unknown> }>(
  F: Concurrent<F>,
  resources: T,
): ResourceImpl<F, ValuesOf<T>> {
  const where = 'Resource.parStruct'
  requireInstance(where, F, 'Concurrent')
  if (!isRecord(resources) || Symbol.iterator in resources) {
    const error = expected(where, 'a record of Resources', resources)
    return lifted(F, F.throwError(error))
  }
  const keys = Object.keys(resources)
  return all(where, F, Object.values<Of<F, unknown>>(resources)).map((values) => recordOf(keys, values) as ValuesOf<T>)
}
