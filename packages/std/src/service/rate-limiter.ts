import type { Async } from '@polyfx/async'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { numberThat, optional, optionsError, wholeNumber } from '@polyfx/kernel'
import { waitInLine } from '../coordination/ticket'
import { RateLimiterState } from './rate-limiter-state'

/**
 * Limits how often effects start, as for an API that allows so many calls a second.
 *
 * Each call waits for a turn. Turns are spread evenly over the period, and go in order of arrival. `run` works when
 * destructured, and a test may implement this interface itself.
 *
 * - It does not limit how many effects run at once. For that, use a `Semaphore`.
 * - Any number of callers may wait. To refuse work under load, put a `timeout` around `run`.
 * - If a timer fires late, the turns that it missed are made up at once, up to 50 ms' worth. So rates above one a
 *   millisecond work.
 *
 * @example
 * ```ts
 * import { makeIO } from 'polyfx/io'
 * import { RateLimiter } from 'polyfx/std'
 * import { runVirtual } from 'polyfx/testkit'
 *
 * const startTimes = await runVirtual(makeIO, (F) =>
 *   F.fx(function* ($) {
 *     const limiter = yield* $(RateLimiter.make(F, { limit: 4, per: 1000 }))
 *     return yield* $(F.parTraverse(['a', 'b', 'c'], () => limiter.run(F.monotonic)))
 *   }),
 * )
 *
 * console.log(startTimes) // => [ 0, 250, 500 ]
 * ```
 */
export interface RateLimiter<F> {
  /**
   * Waits for a turn, and runs `fa`, whose failure passes through. A caller that is cancelled while it waits uses no
   * turn.
   *
   * For a budget of tokens or bytes, `run(fa, { cost: 500 })` uses 500 turns, which the calls after it must wait out.
   * The default cost is 1, and a cost of 0 does not wait. It fails with a `RangeError` unless the cost is a whole
   * number from 0 to `limit + burst - 1`.
   *
   * A bare number is not a cost. It is ignored, so that `run` can be the callback of `traverse`, which adds an index.
   */
  readonly run: <A>(
    fa: Kind<F, A>,
    options?: (object & { readonly cost?: number | undefined }) | number | string | undefined,
  ) => Kind<F, A>
}

/** The options of `RateLimiter.make`. */
export interface RateLimiterOptions {
  /** How many effects may start in any `per` milliseconds: a whole number from 1 up. */
  readonly limit: number
  /** The period, in milliseconds. */
  readonly per: number
  /**
   * How many effects may start at once after a quiet time. The default is 1. With more, a period can go over `limit`:
   * it has at most `limit + burst - 1` starts.
   */
  readonly burst?: number | undefined
}

function create<F>(F: Async<F>, state: RateLimiterState): RateLimiter<F> {
  const { badEffect } = guardsOf(F)
  const inTurn = <A>(fa: Kind<F, A>, cost: number): Kind<F, A> =>
    waitInLine(
      F,
      (waiter, { runtime }) => state.join(waiter, runtime, cost),
      undefined,
      () => fa,
    )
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

/** Makes a `RateLimiter`. */
export const RateLimiter: {
  /**
   * An effect that makes a new limiter each time it is run. It fails on a bad or unknown option, with an error that
   * names it.
   *
   * A limiter needs no closing. It holds a timer only while somebody waits.
   */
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
