import type { Kind } from '@polyfx/functor'
import { type Bracket, Outcome } from '@polyfx/monad-error'
import { type Around, aroundResource, Resource } from '@polyfx/std'
import { aroundStream, type Stream } from '@polyfx/stream'
import { workKind } from './work-kind'

/** Something that has begun around one run of a Stream or one use of a Resource. */
export interface Surrounding<F> {
  /** Puts each piece of the work inside it. */
  readonly around: Around<F>
  /** Is told how the run has ended. `isConsumers` marks a failure that was not the work's own. */
  readonly end: (outcome: Outcome<unknown>, isConsumers?: boolean) => Kind<F, unknown>
}

/** Holds what `begin` gives, which cannot be cancelled, and ends it at the release. */
export function holding<F>(F: Bracket<F>, begin: Kind<F, Surrounding<F>>): Resource<F, Around<F>> {
  const noting = F.map(begin, ({ around, end }) => {
    let failure: Outcome<never> | undefined
    const inside: Around<F> = (fa) => F.mapError(around(fa), (error) => ((failure ??= Outcome.failed(error)), error))
    const close = (use: Outcome<unknown>): Kind<F, unknown> => end(failure ?? use, !failure && use._tag === 'Failed')
    return { inside, close }
  })
  return Resource.make(F, noting, ({ close }, use) => close(use)).map(({ inside }) => inside)
}

/** `work`, inside what `held` gives from its first step to its close. Its consumer stays outside. */
export function surrounded<F, W extends Stream<F, unknown> | Resource<F, unknown>>(
  F: Bracket<F>,
  work: W,
  held: Resource<F, Around<F>>,
): W {
  if (workKind(F, work) === 'stream') return aroundStream(work as Stream<F, unknown>, held) as W
  return held.chain((inside) => aroundResource(work as Resource<F, unknown>, inside)) as W
}
