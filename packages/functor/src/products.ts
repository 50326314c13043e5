import type { Applicative } from './applicative'
import type { Kind } from './kind'
import { guards } from './misuse'

/** The record that has each of `values` under the key at its index. */
export const recordOf = (keys: readonly string[], values: readonly unknown[]): Record<string, unknown> =>
  Object.fromEntries(keys.map((key, i) => [key, values[i]]))

type Core<F> = Pick<Applicative<F>, 'URI' | 'isEffect' | 'map' | 'of' | 'ap'>

/** `traverse` from `ap` alone. It joins halves, so the effect is only as deep as the logarithm of the length. */
export function traversal<F>(F: Core<F>): Pick<Applicative<F>, 'traverse'> {
  const { of, map, ap } = F
  const { returned, withItems } = guards(F)
  const traverse = <A, B>(items: A[], f: (a: A, index: number) => Kind<F, B>): Kind<F, B[]> => {
    const slice = (from: number, to: number): Kind<F, B[]> => {
      if (to - from === 1) return map(returned('traverse', f, f(items[from] as A, from)), (b) => [b])
      const middle = (from + to) >>> 1
      const prepend = map(slice(from, middle), (left) => (right: B[]) => left.concat(right))
      return ap(prepend, slice(middle, to))
    }
    return items.length === 0 ? map(of(undefined), () => []) : slice(0, items.length)
  }
  return {
    traverse: (items, f) =>
      withItems('traverse', items, f, (all, pull) => {
        // Without `chain`, the whole effect has to be built before any of it runs.
        while (pull?.());
        return traverse(all, f)
      }),
  }
}

/** `tupled` and `struct`, from `traverse`. */
export function products<F>(F: Core<F> & Pick<Applicative<F>, 'traverse'>): Products<F> {
  return productsBy(F, F.traverse, 'tupled', 'struct')
}

/** A way to run a tuple, and a record, of effects. */
export type Products<F> = Pick<Applicative<F>, 'tupled' | 'struct'>

/** For builders: the tuple and record forms of a traversal, whose errors go by the given names. */
export function productsBy<F>(
  F: Core<F>,
  traverse: Applicative<F>['traverse'],
  tupledName: string,
  structName: string,
): Products<F> {
  const { badEffects, badRecord } = guards(F)
  const itself = (fa: Kind<F, unknown>): Kind<F, unknown> => fa
  const tupled = (...fas: Kind<F, unknown>[]): Kind<F, unknown> => badEffects(tupledName, fas) ?? traverse(fas, itself)
  const record = (keys: string[], fas: Kind<F, unknown>[]): Kind<F, unknown> =>
    F.map(traverse(fas, itself), (values) => recordOf(keys, values))
  const struct = (fas: Record<string, Kind<F, unknown>>): Kind<F, unknown> =>
    badRecord(structName, fas) ?? record(Object.keys(fas), Object.values(fas))
  // The shape of the result follows the shape of the input, which the compiler cannot track through a loop.
  return { tupled, struct } as Products<F>
}
