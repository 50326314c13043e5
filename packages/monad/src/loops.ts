import { guards, type Kind, type Pull } from '@polyfx/functor'
import type { Either } from 'fp-ts/Either'
import { isEither, left, notAnEither, right } from './either'
import type { Monad } from './monad'

type Core<F> = Pick<Monad<F>, 'URI' | 'isEffect' | 'of' | 'unit' | 'map' | 'chain'>

/** Passes on what a `tailRecM` step gave, or throws a `TypeError` if that is not an `Either`. */
export function loopStep<A, B>(step: Either<A, B>): Either<A, B> {
  if (isEither(step)) return step
  throw notAnEither('tailRecM', step)
}

/**
 * A `tailRecM` that is stack safe even if `chain` is not. It runs the steps in rounds of 1, 2, 4, … and nests each
 * round as a balanced tree, so n steps go about 2·log₂(n) calls deep. That cannot help a monad that pushes its
 * values to callbacks, whose stack never unwinds between two steps.
 */
export function recursion<F>(F: Core<F>): Pick<Monad<F>, 'tailRecM'> {
  const { of, unit, chain } = F
  const { badFunction, returned } = guards(F)
  const tailRecM = <A, B>(start: A, f: (a: A) => Kind<F, Either<A, B>>): Kind<F, B> => {
    const round = (height: number, a: A): Kind<F, Either<A, B>> =>
      height === 0
        ? returned('tailRecM', f, f(a))
        : chain(round(height - 1, a), (e) => {
            const step = loopStep(e)
            return step._tag === 'Left' ? round(height - 1, step.left) : of(step)
          })
    const rounds = (height: number, a: A): Kind<F, B> =>
      chain(round(height, a), (e) => {
        const step = loopStep(e)
        return step._tag === 'Left' ? rounds(height + 1, step.left) : of(step.right)
      })
    return badFunction('tailRecM', f) ?? chain(unit, () => rounds(0, start))
  }
  return { tailRecM }
}

/** The results so far, newest first. It is never changed, as a `chain` may take it down several paths. */
type Results<B> = { readonly length: number; readonly last: B; readonly earlier: Results<B> } | undefined

/** `forever` and `traverse`, from `tailRecM`. */
export function loops<F>(F: Core<F> & Pick<Monad<F>, 'tailRecM'>): Pick<Monad<F>, 'forever' | 'traverse'> {
  const { of, map, tailRecM } = F
  const { badEffect, returned, withItems } = guards(F)
  const again = left(undefined)
  const traverse = <A, B>(items: A[], f: (a: A, index: number) => Kind<F, B>, pull?: Pull): Kind<F, B[]> =>
    tailRecM<Results<B>, B[]>(undefined, (earlier) => {
      const index = earlier?.length ?? 0
      if (index === items.length && !pull?.()) return of(right(toArray(earlier)))
      return map(returned('traverse', f, f(items[index] as A, index)), (last) =>
        left({ length: index + 1, last, earlier }),
      )
    })
  return {
    forever: (fa) => badEffect('forever', fa) ?? tailRecM(undefined, () => map(fa, () => again)),
    traverse: (items, f) => withItems('traverse', items, f, (all, pull) => traverse(all, f, pull)),
  }
}

function toArray<B>(results: Results<B>): B[] {
  const values: B[] = []
  for (let rest = results; rest; rest = rest.earlier) values.push(rest.last)
  return values.reverse()
}
