import type { Concurrent, Fiber } from '@polyfx/concurrent'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { make } from './constructors'
import { lifted, ResourceImpl } from './resource-impl'
import { ScopeState } from './scope-state'

function running<F, A>(where: string, F: Concurrent<F>, fa: Kind<F, A>): ResourceImpl<F, Fiber<F, A>> {
  requireInstance(where, F, 'Concurrent')
  const misuse = guardsOf(F).badEffect(where, fa)
  if (misuse) return lifted(F, misuse)
  const opening = F.later(() => new ScopeState<F>())
  return make(F, opening, (scope) => F.wait<void>((waiter) => scope.close(waiter))).chain((scope) =>
    lifted(
      F,
      F.wait<Fiber<F, A>>((waiter, supervisor) =>
        waiter.resume(Outcome.completed(scope.fork(F, supervisor, where, fa))),
      ),
    ),
  )
}

/** See `Resource.background`. */
export const background = <F, A>(F: Concurrent<F>, fa: Kind<F, A>): ResourceImpl<F, Fiber<F, A>> =>
  running('Resource.background', F, fa)

/** See `Resource.linked`. */
export function linked<F, A>(F: Concurrent<F>, fa: Kind<F, A>): ResourceImpl<F, Fiber<F, A>> {
  const started = running('Resource.linked', F, fa)
  return new ResourceImpl(F, (held) => {
    let fiber: Fiber<F, A> | undefined
    // This runs once the fiber has been stopped, for a failure that came too late to stop the holder.
    held.push((use) =>
      F.chain(fiber?.outcome ?? F.of(Outcome.cancelled), (end) =>
        end._tag === 'Failed' && !(use._tag === 'Failed' && use.error === end.error) ? F.throwError(end.error) : F.unit,
      ),
    )
    return F.map(started.into(held), (forked) => {
      const failure = F.chain(forked.outcome, (end) => (end._tag === 'Failed' ? F.throwError(end.error) : F.never))
      held.link([(fb) => F.race(failure, fb) as typeof fb])
      return (fiber = forked)
    })
  })
}
