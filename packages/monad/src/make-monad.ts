import { derive, deriveApplicative, type Primitives, requirePrimitives, resembles } from '@polyfx/functor'
import { generators } from './fx'
import { loops, recursion } from './loops'
import type { Monad } from './monad'
import { sequencing } from './sequencing'

/**
 * Builds a `Monad` from `of` and `chain`. Its loops are stack safe even if `chain` is not; only a monad that pushes
 * values to callbacks must give its own `tailRecM`. Throws a `TypeError` if a primitive is missing.
 */
export function makeMonad<F>(given: Primitives<Monad<F>, 'URI' | 'of' | 'chain'>): Monad<F> {
  requirePrimitives('makeMonad', given, 'of', 'chain')
  const { URI, of, chain, unit = of(undefined), isEffect = resembles(unit) } = given
  const { map = (fa, f) => chain(fa, (a) => of(f(a))) } = given
  const core = { URI, isEffect, of, unit, map, chain } satisfies Partial<Monad<F>>
  const looping = derive(derive(core, given, recursion<F>), given, loops<F>)
  return derive(deriveMonad(looping, given), given, generators<F>)
}

/** For builders: all of `Monad` but its blocks, from a `core` that has its loops. */
export function deriveMonad<F>(
  core: Pick<Monad<F>, 'URI' | 'isEffect' | 'of' | 'unit' | 'map' | 'chain' | 'tailRecM' | 'forever' | 'traverse'>,
  given: object,
): Omit<Monad<F>, 'fx' | 'fxEither'> {
  return deriveApplicative(derive(core, given, sequencing<F>), given)
}
