import { Schedule } from 'polyfx/std'
import { RateLimitError } from '../github/errors'
import { isTransient } from '../github/transient'

/** Three more tries, 300 ms apart, but none after a 404 or a rate limit. */
export const simplePolicy = Schedule.spaced(300)
  .and(Schedule.recurs(3))
  .whileInput(isTransient)

/**
 * Four more tries, after delays that double and are jittered, so that
 * requests which failed together do not return together. It waits as long
 * as a rate limit asks, unless that would take it past 15 seconds.
 */
export const backoffPolicy = Schedule.exponential(200)
  .jittered(0.5, 1.5)
  .and(Schedule.recurs(4))
  .whileInput((error) => isTransient(error) || error instanceof RateLimitError)
  .modifyDelay((delay, error) =>
    error instanceof RateLimitError ? error.wait + delay : delay,
  )
  .upTo(15_000)
