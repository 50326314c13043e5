import { expectTypeOf } from 'expect-type'
import { type Binder, type BracketBinder, type Concurrent, fn, type Kind } from 'polyfx'
import { IO, type URI } from 'polyfx/io'

const echo = fn(IO, function* <T>($: BracketBinder<URI>, item: T) {
  return yield* $.bracket(IO.of(item), () => IO.unit)
})
expectTypeOf(echo('text')).toEqualTypeOf<Kind<URI, string>>()
expectTypeOf(echo<number>).toEqualTypeOf<(item: number) => Kind<URI, number>>()

export function forAnyF<F>(F: Concurrent<F>): Kind<F, number> {
  const pick = fn(F, function* <T, K extends keyof T>($: Binder<F>, fa: Kind<F, T>, key: K) {
    return (yield* $(fa))[key]
  })
  // @ts-expect-error There is no such key.
  pick(F.of({ size: 1 }), 'weight')
  return pick(F.of({ size: 1 }), 'size')
}

// With the generic type on the constant, `$` needs none.
export const declared: <T>(item: T) => Kind<URI, T[]> = fn(IO, function* ($, item) {
  return [yield* $(IO.of(item))]
})

function* doubling<G>($: Binder<G>, fa: Kind<G, number>) {
  return 2 * (yield* $(fa))
}
expectTypeOf(fn(IO, doubling)).toEqualTypeOf<(fa: Kind<URI, number>) => Kind<URI, number>>()

// An instance that has no type leaves the generator's own types to stand.
const untyped = fn(JSON.parse('{}'), function* ($: Binder<URI>, n: number) {
  return yield* $(IO.of(n))
})
export const fromUntyped: Kind<URI, number> = untyped(1)

export function mistakes<F>(F: Concurrent<F>): void {
  // @ts-expect-error This is the `$` of another instance.
  fn(F, function* <T>($: Binder<URI>, item: T) {
    return yield* $(IO.of(item))
  })
}
