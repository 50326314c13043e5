import type { Applicative } from './applicative'
import { derive, requirePrimitives } from './derive'
import type { Primitives } from './kind'
import { replacing } from './make-functor'
import { guards, resembles } from './misuse'
import { products, traversal } from './products'

/**
 * Builds an {@link Applicative} from a `URI`, `of` and `ap`.
 *
 * It throws a `TypeError` if one is missing. {@link Primitives} says what else you may give. Check the result with
 * `applicativeLaws`, from `polyfx/laws`.
 */
export function makeApplicative<F>(given: Primitives<Applicative<F>, 'URI' | 'of' | 'ap'>): Applicative<F> {
  requirePrimitives('makeApplicative', given, 'of', 'ap')
  const { of, ap, map = (fa, f) => ap(of(f), fa), unit = of(undefined), isEffect = resembles(unit) } = given
  return deriveApplicative(derive({ URI: given.URI, isEffect, of, ap, map, unit }, given, traversal<F>), given)
}

/**
 * For builders: adds to `core` the rest of `Applicative`. One that has its own `traverse` bundles no other this way.
 */
export function deriveApplicative<F, Core extends Pick<Applicative<F>, CoreMember>>(
  core: Core & Pick<Applicative<F>, CoreMember>,
  given: object,
): Core & Applicative<F> {
  const { badEffect } = guards<F>(core)
  const base: Pick<Applicative<F>, CoreMember> = core
  const conditional = derive(
    derive(base, given, replacing<F>),
    given,
    ({ asUnit, unit }): Pick<Applicative<F>, 'when'> => ({
      when: (condition, fa) => badEffect('when', fa) ?? (condition ? asUnit(fa) : unit),
    }),
  )
  return { ...core, ...derive(conditional, given, products<F>) }
}

type CoreMember = 'URI' | 'isEffect' | 'of' | 'ap' | 'map' | 'unit' | 'traverse'
