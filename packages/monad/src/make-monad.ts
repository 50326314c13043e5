import { derive, deriveApplicative, type Primitives, requirePrimitives, resembles } from '@polyfx/functor'
import { generators } from './fx'
import { loops, recursion } from './loops'
import type { Monad } from './monad'
import { sequencing } from './sequencing'

/**
 * Builds a {@link Monad} for a type of your own, from a `URI`, `of` and `chain`.
 *
 * The result has `fx`, `traverse` and every other member. Its loops do not overflow the stack, even if a recursion
 * through your `chain` would. Only a type that pushes its values to callbacks, as an Observable does, must give its own
 * `tailRecM`.
 *
 * It throws a `TypeError` if a primitive is missing. {@link Primitives} says what else you may give. Check the result
 * with `monadLaws`, from `polyfx/laws`.
 *
 * @example
 * ```ts
 * import { type Kind, makeMonad } from 'polyfx'
 *
 * // A value, with the notes that were taken on the way to it.
 * type Noted<A> = Kind<'Noted', A> & { value: A; notes: string[] }
 *
 * function noted<A>(value: A, ...notes: string[]) {
 *   return { _URI: 'Noted', value, notes } as Noted<A>
 * }
 *
 * const F = makeMonad<'Noted'>({
 *   URI: 'Noted',
 *   of: (a) => noted(a),
 *   chain<A, B>(fa: Kind<'Noted', A>, f: (a: A) => Kind<'Noted', B>) {
 *     const first = fa as Noted<A>
 *     const next = f(first.value) as Noted<B>
 *     return noted(next.value, ...first.notes, ...next.notes)
 *   },
 * })
 *
 * const { value, notes } = F.traverse([1, 2], (n) => noted(n * 2, `doubled ${n}`)) as Noted<number[]>
 * console.log(value, notes) // => [ 2, 4 ] [ 'doubled 1', 'doubled 2' ]
 * ```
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
