import { guards, type Kind, type Pull } from '@polyfx/functor'
import { loopStep, type Monad } from '@polyfx/monad'
import type { Either } from 'fp-ts/Either'

type Core<F> = Pick<Monad<F>, 'URI' | 'isEffect' | 'of' | 'unit' | 'map' | 'chain'>

/** The loops as plain recursion, for a `chain` that is stack safe and calls its continuation at most once a run. */
export function stackSafeLoops<F>(F: Core<F>): Pick<Monad<F>, 'tailRecM' | 'forever' | 'traverse'> {
  const { of, unit, map, chain } = F
  const { badEffect, badFunction, returned, withItems } = guards(F)

  const tailRecM = <A, B>(start: A, f: (a: A) => Kind<F, Either<A, B>>): Kind<F, B> => {
    const from = (a: A): Kind<F, B> => chain(returned('tailRecM', f, f(a)), next)
    const next = (result: Either<A, B>): Kind<F, B> => {
      const step = loopStep(result)
      return step._tag === 'Left' ? from(step.left) : of(step.right)
    }
    return badFunction('tailRecM', f) ?? chain(of(start), from)
  }

  const forever = (fa: Kind<F, unknown>): Kind<F, never> => {
    const loop: Kind<F, never> = badEffect('forever', fa) ?? chain(fa, () => loop)
    return loop
  }

  const traverse = <A, B>(items: A[], f: (a: A, index: number) => Kind<F, B>, pull?: Pull): Kind<F, B[]> =>
    chain(unit, () => {
      const results = new Array<B>(items.length)
      let index = 0
      const keep = (b: B): B[] => ((results[index++] = b), results)
      const keepAndGoOn = (b: B): Kind<F, B[]> => (keep(b), next())
      const next = (): Kind<F, B[]> => {
        if (index === items.length && !pull?.()) return of(results)
        const fb = returned('traverse', f, f(items[index] as A, index))
        // After a collection's last item no step is left, so a pending cancel must not drop the results.
        return index === items.length - 1 && !pull ? map(fb, keep) : chain(fb, keepAndGoOn)
      }
      return next()
    })

  return {
    tailRecM,
    forever,
    traverse: (items, f) => withItems('traverse', items, f, (all, pull) => traverse(all, f, pull)),
  }
}
