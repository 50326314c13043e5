import { guards, type Kind } from '@polyfx/functor'
import type { Outcome } from '@polyfx/monad-error'
import type { Concurrent, ConcurrentCore } from './concurrent'
import { releaseFrames } from './release-frames'
import { type Keeper, SingleFlight } from './single-flight'

/** The state of one memoized effect. It lets go of the effect once it has a result. */
export class Memo<F, A> implements Keeper<A> {
  private state: { readonly flight: SingleFlight<F, A>; readonly fa: Kind<F, A> } | Outcome<A>

  constructor(fa: Kind<F, A>) {
    this.state = { flight: new SingleFlight(this), fa }
  }

  keep(outcome: Outcome<A>): boolean {
    this.state = outcome
    if (outcome._tag === 'Failed') releaseFrames(outcome.error)
    return true
  }

  /** The effect that gives the result. Dumps call its wait `waitsOn`. */
  effect({ wait }: Pick<Concurrent<F>, 'wait'>, waitsOn: string): Kind<F, A> {
    return wait((waiter, supervisor) => {
      const { state } = this
      return 'flight' in state ? state.flight.join(waiter, supervisor, state.fa, waitsOn) : waiter.resume(state)
    })
  }
}

/** `memoize`, from `spawn`. */
export function memoizing<F>(F: ConcurrentCore<F>): Pick<Concurrent<F>, 'memoize'> {
  const { badEffect } = guards(F)
  return { memoize: (fa) => badEffect('memoize', fa) ?? F.later(() => new Memo(fa).effect(F, 'memoize')) }
}
