import type { Concurrent } from '@polyfx/concurrent'
import { guards, type Kind, requireInstance } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { Flight } from './flight'

/** A class, as a closure would share its scope with one that holds the source. */
class SuccessMemo<F, A> {
  state: { readonly flight: Flight<F, A>; readonly fa: Kind<F, A> } | Outcome<A>

  constructor(fa: Kind<F, A>) {
    this.state = { flight: new Flight(this), fa }
  }

  keep(value: A): void {
    this.state = Outcome.completed(value)
  }
}

const using = <F, A>(F: Concurrent<F>, memo: SuccessMemo<F, A>): Kind<F, A> =>
  F.wait((waiter, supervisor) => {
    const { state } = memo
    return 'flight' in state ? state.flight.join(waiter, supervisor, state.fa, 'memoizeSuccess') : waiter.resume(state)
  })

/**
 * Like `F.memoize`, but only a success is kept. A failure goes to those who were waiting, and the next use runs `fa`
 * again. A raise goes only to the user for whom `fa` was started. If every user is cancelled, then so is `fa`.
 */
export function memoizeSuccess<F, A>(F: Concurrent<F>, fa: Kind<F, A>): Kind<F, Kind<F, A>> {
  requireInstance('memoizeSuccess', F, 'Concurrent')
  return guards(F).badEffect('memoizeSuccess', fa) ?? F.later(() => using(F, new SuccessMemo(fa)))
}
