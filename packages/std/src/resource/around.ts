import type { Kind } from '@polyfx/functor'
import { FinalizerStack } from './finalizer-stack'
import type { Resource } from './resource'
import { ResourceImpl } from './resource-impl'

/** Something that is put around an effect, whatever that gives. */
export type Around<F> = <A>(fa: Kind<F, A>) => Kind<F, A>

/**
 * `resource`, with its acquiring inside `acquiring`, and its release, if it has one, inside `releasing`. Its use is in
 * neither. What was acquired is released also if `acquiring` fails afterwards.
 */
export function aroundResource<F, A>(
  resource: Resource<F, A>,
  acquiring: Around<F>,
  releasing: Around<F> = acquiring,
): Resource<F, A> {
  const inner = resource as ResourceImpl<F, A>
  const { F } = inner
  return new ResourceImpl(F, (held) => {
    const own = new FinalizerStack(F, held.links)
    held.push((outcome) => (own.isEmpty ? F.unit : releasing(own.release(outcome))))
    return F.map(acquiring(inner.into(own)), (value) => (held.link(own.links), value))
  })
}
