import { type Concurrent, type Fiber, ForkedFiber, type Supervisor } from '@polyfx/concurrent'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { afterRealTime } from './real-time'
import { lifted, ResourceImpl } from './resource-impl'
import { openScope } from './scope-state'

/** How long a failure waits for a `join` before it is reported. */
const GRACE_MS = 500

/**
 * A fiber's unobserved failure is reported when its supervisor says that the run has ended. A service never ends, and
 * holds on to the fiber, so this one also says so after `GRACE_MS`.
 */
function reportingSoon<F>(supervisor: Supervisor<F>): Supervisor<F> {
  const onEnd = (listener: () => void): (() => void) => {
    const clear = afterRealTime(supervisor.runtime, GRACE_MS, listener)
    const stopListening = supervisor.onEnd(() => (clear(), listener()))
    return () => (clear(), stopListening())
  }
  return { ...supervisor, onEnd }
}

function running<F, A>(where: string, F: Concurrent<F>, fa: Kind<F, A>): ResourceImpl<F, Fiber<F, A>> {
  requireInstance(where, F, 'Concurrent')
  const misuse = guardsOf(F).badEffect(where, fa)
  if (misuse) return lifted(F, misuse)
  return openScope(F).chain((scope) =>
    lifted(
      F,
      F.wait<Fiber<F, A>>((waiter, supervisor) =>
        waiter.resume(Outcome.completed(new ForkedFiber(F, reportingSoon(scope.supervising(supervisor)), fa))),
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
