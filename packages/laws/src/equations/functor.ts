import type { Functor } from '@polyfx/functor'
import type { U } from '../erased'
import { type Claim, stating } from './equation'

const { exact, derivation } = stating<Functor<U>>('Functor')

export const functorEquations: Claim[] = [
  exact('identity', ({ F, fa }) => [F.map(fa, (x) => x), fa]),
  exact('composition', ({ F, fa, f, g }) => [F.map(F.map(fa, f), g), F.map(fa, (x) => g(f(x)))]),
  exact('isEffect knows an effect', ({ F, fa }) => [F.map(fa, () => F.isEffect(fa)), F.map(fa, () => true)]),

  derivation('as', ({ F, derived, fa, b }) => [F.as(fa, b), derived.as(fa, b)]),
  derivation('asUnit', ({ F, derived, fa }) => [F.asUnit(fa), derived.asUnit(fa)]),
]
