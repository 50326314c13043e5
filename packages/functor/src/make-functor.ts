import { derive, requirePrimitives } from './derive'
import type { Functor } from './functor'
import type { Primitives } from './kind'
import { guards, resembles } from './misuse'

/**
 * Builds a {@link Functor} from a `URI` and `map`.
 *
 * It throws a `TypeError` if one is missing. {@link Primitives} says what else you may give. Check the result with
 * `functorLaws`, from `polyfx/laws`.
 */
export function makeFunctor<F>(given: Primitives<Functor<F>, 'URI' | 'map'>): Functor<F> {
  requirePrimitives('makeFunctor', given, 'map')
  const { URI, map, isEffect = resembles<F>(undefined) } = given
  return derive({ URI, map, isEffect }, given, () => replacing({ ...given, URI, map, isEffect }))
}

/** The operations that replace a result. */
export function replacing<F>(F: Pick<Functor<F>, 'URI' | 'isEffect' | 'map'>): Pick<Functor<F>, 'as' | 'asUnit'> {
  const { map } = F
  const { badEffect } = guards(F)
  const nothing = (): void => undefined
  return {
    as: (fa, b) => badEffect('as', fa) ?? map(fa, () => b),
    asUnit: (fa) => badEffect('asUnit', fa) ?? map(fa, nothing),
  }
}
