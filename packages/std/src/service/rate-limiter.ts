import type { Async } from '@polyfx/async'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { numberThat, optional, optionsError, wholeNumber } from '@polyfx/kernel'
import type { Ticket } from '../coordination/ticket'
import { RateLimiterState } from './rate-limiter-state'

/** Limits how often effects start, and serves them in order of arrival. It does not limit how many run at once. */
export interface RateLimiter<F> {
  /** Waits for a slot and runs `fa`, whose failure passes through. One that is cancelled in line uses no slot. */
  readonly run: <A>(fa: Kind<F, A>) => Kind<F, A>
}

/** The options of `RateLimiter.make`. */
export interface RateLimiterOptions {
  /** How many may start in any `per` milliseconds. They are spread evenly. */
  readonly limit: number
  /** The period, in milliseconds. */
  readonly per: number
  /** How many may start at once after a quiet time. The default is 1. Each one more can put a period one over `limit`. */
  readonly burst?: number | undefined
}

function create<F>(F: Async<F>, state: RateLimiterState): RateLimiter<F> {
  const { badEffect } = guardsOf(F)
  // Not `waitInLine`: a `chain` after it would be a cancel point between taking the slot and starting `fa`.
  const inTurn = <A>(fa: Kind<F, A>): Kind<F, A> => {
    let turn: Ticket<void> | undefined
    const waiting = F.wait<void>((waiter, { runtime }) => (turn = state.join(waiter, runtime)))
    return F.onCancel(
      F.chain(waiting, () => (turn?.claim(), fa)),
      F.later(() => turn?.forfeit()),
    )
  }
  return { run: (fa) => badEffect('RateLimiter.run', fa) ?? F.defer(() => inTurn(fa)) }
}

/** Makes rate limiters. */
export const RateLimiter: {
  /** Each run makes a new one, which holds a timer only while somebody waits. A bad option is a failure. */
  readonly make: <F>(F: Async<F>, options: RateLimiterOptions) => Kind<F, RateLimiter<F>>
} = {
  make: (F, options) => {
    requireInstance('RateLimiter.make', F, 'Async')
    const period = numberThat('a finite number of milliseconds above 0', (ms) => ms > 0 && ms < Infinity)
    const error = optionsError('RateLimiter.make', options, {
      limit: wholeNumber(1),
      per: period,
      burst: optional(wholeNumber(1)),
    })
    if (error) return F.throwError(error)
    const { limit, per, burst = 1 } = options
    return F.later(() => create(F, new RateLimiterState(limit, per, burst)))
  },
}
