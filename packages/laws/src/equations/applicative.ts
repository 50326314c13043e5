import type { Applicative } from '@polyfx/functor'
import type { U } from '../erased'
import { type Claim, stating } from './equation'

const { law, derivation } = stating<Applicative<U>>('Applicative')

export const applicativeEquations: Claim[] = [
  law('identity', ({ F, fa }) => [
    F.ap(
      F.of((x: unknown) => x),
      fa,
    ),
    fa,
  ]),
  law('homomorphism', ({ F, f, a }) => [F.ap(F.of(f), F.of(a)), F.of(f(a))]),
  law('interchange', ({ F, fa, a }) => [
    F.ap(
      F.map(fa, (x) => (y: unknown) => [x, y]),
      F.of(a),
    ),
    F.ap(
      F.of((fn: (y: unknown) => unknown) => fn(a)),
      F.map(fa, (x) => (y: unknown) => [x, y]),
    ),
  ]),
  law('composition', ({ F, fa, fb, fc }) => [
    F.ap(
      F.ap(
        F.map(fa, (x) => (y: unknown) => (z: unknown) => [x, [y, z]]),
        fb,
      ),
      fc,
    ),
    F.ap(
      F.map(fa, (x) => (yz: unknown) => [x, yz]),
      F.ap(
        F.map(fb, (y) => (z: unknown) => [y, z]),
        fc,
      ),
    ),
  ]),
  law('map from ap', ({ F, fa, f }) => [F.map(fa, f), F.ap(F.of(f), fa)]),
  law('effects go left to right', ({ F, fa, fb }) => [
    F.tupled(fa, fb),
    F.ap(
      F.map(fa, (x) => (y: unknown) => [x, y]),
      fb,
    ),
  ]),
  law('struct goes in key order', ({ F, fa, fb }) => [
    F.struct({ y: fa, x: fb }),
    F.map(F.tupled(fa, fb), ([y, x]) => ({ y, x })),
  ]),
  law('traverse keeps order', ({ F, fa, fb, fc }) => [F.traverse([fa, fb, fc], (x) => x), F.tupled(fa, fb, fc)]),
  law('traverse passes each item and its index', ({ F, items }) => [
    F.traverse(items, (x, i) => F.of([x, i])),
    F.of(items.map((x, i) => [x, i])),
  ]),

  derivation('map', ({ F, derived, fa, f }) => [F.map(fa, f), derived.map(fa, f)]),
  derivation('unit', ({ F, derived }) => [F.unit, derived.unit]),
  derivation('when', ({ F, derived, flag, fa }) => [F.when(flag, fa), derived.when(flag, fa)]),
  derivation('tupled', ({ F, derived, fa, fb }) => [F.tupled(fa, fb), derived.tupled(fa, fb)]),
  derivation('struct', ({ F, derived, fa, fb }) => [F.struct({ fb, fa }), derived.struct({ fb, fa })]),
  derivation('traverse', ({ F, derived, items, k }) => [F.traverse(items, k), derived.traverse(items, k)]),
]
