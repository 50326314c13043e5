import type { Applicative } from './applicative'
import { derive, requirePrimitives } from './derive'
import type { Primitives } from './kind'
import { makeFunctor } from './make-functor'
import { guards, resembles } from './misuse'
import { products, traversal } from './products'

/** Builds an `Applicative` from `of` and `ap`. Throws a `TypeError` if a primitive is missing. */
export function makeApplicative<F>(given: Primitives<Applicative<F>, 'URI' | 'of' | 'ap'>): Applicative<F> {
  requirePrimitives('makeApplicative', given, 'of', 'ap')
  const { of, ap, map = (fa, f) => ap(of(f), fa), unit = of(undefined), isEffect = resembles(unit) } = given
  const base = { ...makeFunctor({ ...given, map, isEffect }), of, ap, unit }
  const { badEffect } = guards(base)
  const conditional = derive(base, given, ({ asUnit }): Pick<Applicative<F>, 'when'> => ({
    when: (condition, fa) => badEffect('when', fa) ?? (condition ? asUnit(fa) : unit),
  }))
  return derive(derive(conditional, given, traversal<F>), given, products<F>)
}
