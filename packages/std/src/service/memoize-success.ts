import { type Concurrent, Memo } from '@polyfx/concurrent'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import type { Outcome } from '@polyfx/monad-error'
import { isRaiseOrEscape } from '../raise/raised'

class SuccessMemo<F, A> extends Memo<F, A> {
  override keep(outcome: Outcome<A>): boolean {
    return outcome._tag === 'Completed' && super.keep(outcome)
  }

  isPrivate(error: unknown): boolean {
    return isRaiseOrEscape(error)
  }
}

/**
 * Like `F.memoize`, but only a success is kept. A failure goes to those who were waiting, and the next use runs `fa`
 * again. A raise goes only to the user for whom `fa` was started. If every user is cancelled, then so is `fa`.
 */
export function memoizeSuccess<F, A>(F: Concurrent<F>, fa: Kind<F, A>): Kind<F, Kind<F, A>> {
  requireInstance('memoizeSuccess', F, 'Concurrent')
  return guardsOf(F).badEffect('memoizeSuccess', fa) ?? F.later(() => new SuccessMemo(fa).effect(F, 'memoizeSuccess'))
}
