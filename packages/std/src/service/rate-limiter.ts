import type { Async } from '@polyfx/async'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { numberThat, optional, optionsError, wholeNumber } from '@polyfx/kernel'
import type { Ticket } from '../coordination/ticket'
import { RateLimiterState } from './rate-limiter-state'

/**
 * Limits how often effects start, and serves them in order of arrival. It does not limit how many run at once. You may
 * fake it.
 */
export interface RateLimiter<F> {
  /**
   * Waits for a turn and runs `fa`, whose failure passes through. One that is cancelled in line uses no turn. With
   * `{ cost }` it takes so many, and the calls after it wait for them. A cost of 0 does not wait, and one above
   * `limit + burst - 1` is a `RangeError`. Any other second argument is passed over, such as the index from `traverse`.
   */
  readonly run: <A>(
    fa: Kind<F, A>,
    options?: (object & { readonly cost?: number | undefined }) | number | string | undefined,
  ) => Kind<F, A>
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
  const inTurn = <A>(fa: Kind<F, A>, cost: number): Kind<F, A> => {
    let turn: Ticket<void> | undefined
    const waiting = F.wait<void>((waiter, { runtime }) => (turn = state.join(waiter, runtime, cost)))
    return F.onCancel(
      F.chain(waiting, () => (turn?.claim(), fa)),
      F.later(() => turn?.forfeit()),
    )
  }
  const affordable = numberThat(
    `a whole number from 0 to ${state.capacity}, the most that a period allows`,
    (cost) => Number.isInteger(cost) && cost >= 0 && cost <= state.capacity,
  )
  return {
    run: (fa, options) => {
      const { cost = 1 } = Object(options) as { cost?: number }
      const error = affordable('RateLimiter.run', 'cost', cost)
      if (error) return F.throwError(error)
      return badEffect('RateLimiter.run', fa) ?? (cost === 0 ? fa : F.defer(() => inTurn(fa, cost)))
    },
  }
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
