import type { Monad } from '@polyfx/monad'
import type { U } from '../erased'
import { type Claim, stating } from './equation'

const { law, deep, apart, derivation } = stating<Monad<U>>('Monad')

export const monadEquations: Claim[] = [
  // If this fails, the way that the instance is observed sees nothing, and every other law would pass.
  apart('different values can be told apart', ({ F }) => [F.of(1), F.of(2)]),
  law('left identity', ({ F, a, k }) => [F.chain(F.of(a), k), k(a)]),
  law('right identity', ({ F, fa }) => [F.chain(fa, F.of), fa]),
  law('associativity', ({ F, fa, k, h }) => [F.chain(F.chain(fa, k), h), F.chain(fa, (x) => F.chain(k(x), h))]),
  law('map from chain', ({ F, fa, f }) => [F.map(fa, f), F.chain(fa, (x) => F.of(f(x)))]),
  law('ap from chain', ({ F, fa, fb }) => [
    F.ap(
      F.map(fa, (x) => (y: unknown) => [x, y]),
      fb,
    ),
    F.chain(fa, (x) => F.map(fb, (y) => [x, y])),
  ]),
  law('tailRecM is recursion', ({ F, n, k, left, right, recur }) => [
    F.tailRecM(n, (i) => F.map(k(i), (x) => (i > 1 ? left(i - 1) : right(x)))),
    recur(n, (i, again) => F.chain(k(i), (x) => (i > 1 ? again(i - 1) : F.of(x)))),
  ]),
  deep('tailRecM is stack safe', ({ F, left, right }) => [
    F.tailRecM(0, (i) => F.of(i < 20_000 ? left(i + 1) : right(i))),
    F.of(20_000),
  ]),
  deep('traverse is stack safe', ({ F, range }) => [
    F.map(F.traverse(range(20_000), F.of), (xs) => xs.length),
    F.of(20_000),
  ]),
  law('fx is nested chain', ({ F, sa, sk }) => [
    F.fx(function* ($) {
      const x = yield* $(sa)
      return [x, yield* $(sk(x))]
    }),
    F.chain(sa, (x) => F.map(sk(x), (y) => [x, y])),
  ]),
  deep('fx is stack safe', ({ F }) => [
    F.fx(function* ($) {
      let sum = 0
      while (sum < 10_000) sum += yield* $(F.of(1))
      return sum
    }),
    F.of(10_000),
  ]),
  law('fxEither stops at the first Left', ({ F, sa, sk, left }) => [
    F.fxEither(function* ($) {
      const x = yield* $(sa)
      yield* $.either(left(x))
      return yield* $(sk(x))
    }),
    F.map(sa, left),
  ]),
  law('fxEither goes on past a Right', ({ F, sa, sk, right }) => [
    F.fxEither(function* ($) {
      return yield* $(sk(yield* $.right(F.map(sa, right))))
    }),
    F.map(F.chain(sa, sk), right),
  ]),

  derivation('ap', ({ F, derived, fa, fb, f }) => [F.ap(F.as(fa, f), fb), derived.ap(F.as(fa, f), fb)]),
  derivation('flatMap', ({ F, derived, fa, k }) => [F.flatMap(fa, k), derived.flatMap(fa, k)]),
  derivation('flatten', ({ F, derived, fa, k }) => [F.flatten(F.map(fa, k)), derived.flatten(F.map(fa, k))]),
  derivation('tap', ({ F, derived, fa, k }) => [F.tap(fa, k), derived.tap(fa, k)]),
  derivation('followedBy', ({ F, derived, fa, fb }) => [F.followedBy(fa, fb), derived.followedBy(fa, fb)]),
  derivation('tailRecM', ({ F, derived, n, k, left, right }) => [
    F.tailRecM(n, (i) => F.as(k(i), i > 1 ? left(i - 1) : right(i))),
    derived.tailRecM(n, (i) => F.as(k(i), i > 1 ? left(i - 1) : right(i))),
  ]),
  derivation('fx', ({ F, derived, sa, sk }) => [
    F.fx(function* ($) {
      return yield* $(sk(yield* $(sa)))
    }),
    derived.fx(function* ($) {
      return yield* $(sk(yield* $(sa)))
    }),
  ]),
  derivation('fxEither', ({ F, derived, sa, flag, left, right }) => [
    F.fxEither(function* ($) {
      return [yield* $.right(F.as(sa, flag ? left(1) : right(2))), yield* $(sa)]
    }),
    derived.fxEither(function* ($) {
      return [yield* $.right(F.as(sa, flag ? left(1) : right(2))), yield* $(sa)]
    }),
  ]),
]
