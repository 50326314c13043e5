import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { type Bracket, type Outcome, watched } from '@polyfx/monad-error'
import { lifted, ResourceImpl } from './resource-impl'

type Release<F, A> = (resource: A, outcome: Outcome<unknown>) => Kind<F, unknown>

function acquiring<F, A>(
  where: string,
  F: Bracket<F>,
  acquire: Kind<F, A>,
  release: Release<F, A>,
  masked: boolean,
): ResourceImpl<F, A> {
  requireInstance(where, F, 'Bracket')
  const { badEffect, badFunction, returned } = guardsOf(F)
  const misuse = badEffect(where, acquire) ?? badFunction(where, release)
  if (misuse) return lifted(F, misuse)
  // The finalizer is pushed inside the mask: an effect may drop a result as a mask ends.
  return new ResourceImpl(F, (held) => {
    const keep = (resource: A): A => {
      held.push((outcome) => watched(F, returned(where, release, release(resource, outcome)), outcome, release))
      return resource
    }
    const step = F.uncancellable((poll) => F.map(masked ? acquire : poll(acquire), keep))
    return masked ? step : held.tie(step)
  })
}

/** See `Resource.make`. */
export const make = <F, A>(F: Bracket<F>, acquire: Kind<F, A>, release: Release<F, A>): ResourceImpl<F, A> =>
  acquiring('Resource.make', F, acquire, release, true)

/** See `Resource.cancellable`. */
export const cancellable = <F, A>(F: Bracket<F>, acquire: Kind<F, A>, release: Release<F, A>): ResourceImpl<F, A> =>
  acquiring('Resource.cancellable', F, acquire, release, false)

/** See `Resource.of`. */
export function of<F, A>(F: Bracket<F>, a: A): ResourceImpl<F, A> {
  requireInstance('Resource.of', F, 'Bracket')
  return lifted(F, F.of(a))
}

/** See `Resource.lift`. */
export function lift<F, A>(F: Bracket<F>, fa: Kind<F, A>): ResourceImpl<F, A> {
  requireInstance('Resource.lift', F, 'Bracket')
  const step = guardsOf(F).badEffect('Resource.lift', fa) ?? fa
  return new ResourceImpl(F, (held) => held.tie(step))
}
