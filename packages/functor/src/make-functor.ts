import { derive, requirePrimitives } from './derive'
import type { Functor } from './functor'
import type { Primitives } from './kind'
import { guards, resembles } from './misuse'

/** Builds a `Functor` from `map`. Throws a `TypeError` if a primitive is missing. */
export function makeFunctor<F>(given: Primitives<Functor<F>, 'URI' | 'map'>): Functor<F> {
  requirePrimitives('makeFunctor', given, 'map')
  const { URI, map, isEffect = resembles<F>(undefined) } = given
  const { badEffect } = guards({ ...given, isEffect })
  const nothing = (): void => undefined
  return derive({ URI, map, isEffect }, given, (): Pick<Functor<F>, 'as' | 'asUnit'> => ({
    as: (fa, b) => badEffect('as', fa) ?? map(fa, () => b),
    asUnit: (fa) => badEffect('asUnit', fa) ?? map(fa, nothing),
  }))
}
