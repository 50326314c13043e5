import type { Async } from '@polyfx/async'
import { guardsOf, type Kind } from '@polyfx/functor'
import { type Attempt, badArguments, Driver } from './driver'
import type { Schedule } from './schedule'

/** What `onAttempt` is told about an attempt of `retry` that failed. */
export interface RetryAttempt extends Attempt {
  /** What it failed with. For a raise, that is a `Raised` wrapper: see `isRaised`. */
  readonly error: unknown
}

/** The options of `retry` and `retryOrElse`. */
export interface RetryOptions<F> {
  /**
   * Returns an effect to run after each failed attempt, the last included, such as one that logs it. If that effect
   * fails, the retry ends with its error.
   *
   * The time that it takes counts towards the delay: if the delay is 1000 ms and it takes 300, the next attempt starts
   * 700 ms after it. If it is still running when both the delay and the limit of `upTo` have passed, no attempt
   * follows, although `delay` said that one would.
   */
  readonly onAttempt?: ((attempt: RetryAttempt) => Kind<F, unknown>) | undefined
}

function retrying<F, A, O, B>(
  where: string,
  F: Async<F>,
  fa: Kind<F, A>,
  schedule: Schedule<unknown, O>,
  orElse: (error: unknown, output: O) => Kind<F, B>,
  { onAttempt }: RetryOptions<F>,
): Kind<F, A | B> {
  const hook =
    onAttempt &&
    ((error: unknown, attempt: Attempt) =>
      guardsOf(F).returned(`${where}'s onAttempt`, onAttempt, onAttempt({ ...attempt, error })))
  return F.defer(() => {
    const driver = new Driver(F, schedule, hook)
    // Nothing follows a success, so a cancel cannot drop its result.
    const loop: Kind<F, A | B> = F.chain(F.monotonic, (began) =>
      F.handleErrorWith(fa, (error) =>
        driver.after(
          began,
          error,
          () => loop,
          (output) => guardsOf(F).returned(where, orElse, orElse(error, output)),
        ),
      ),
    )
    return loop
  })
}

/**
 * Runs `fa`, and runs it again after each failure for as long as `schedule` goes on.
 *
 * It returns the first success, or fails with the last error. The first attempt starts at once. A cancel stops the
 * attempt or the delay, and is never retried.
 *
 * - To limit each attempt, put `F.timeout` inside the `retry`. To limit the whole, put it outside.
 * - Every failure is retried, a raise too. To choose, use the schedule's `whileInput`, or `untilInput(isRaised)`.
 * - A bad effect, schedule or option does not throw. The result fails with a `TypeError`.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { retry, Schedule } from 'polyfx/std'
 *
 * let calls = 0
 * const flaky = IO.effect(async () => {
 *   if (++calls < 3) throw new Error('busy')
 *   return `done on call ${calls}`
 * })
 *
 * const backOff = Schedule.exponential(10).and(Schedule.recurs(5))
 *
 * console.log(await IO.runPromise(retry(IO, flaky, backOff))) // => done on call 3
 * ```
 */
export function retry<F, A>(
  F: Async<F>,
  fa: Kind<F, A>,
  schedule: Schedule<unknown, unknown>,
  options: RetryOptions<F> = {},
): Kind<F, A> {
  return (
    badArguments('retry', F, fa, schedule, options) ??
    retrying('retry', F, fa, schedule, (error) => F.throwError(error), options)
  )
}

/**
 * Like {@link retry}, but when the schedule stops it runs a fallback instead of failing.
 *
 * `orElse` gets the last error and the schedule's last output. It does not run after a cancel. For a raise it gets a
 * `Raised` wrapper, which it should rethrow to let the raise go on: see `isRaised`.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { retryOrElse, Schedule } from 'polyfx/std'
 *
 * const load = retryOrElse(IO, IO.throwError('offline'), Schedule.recurs(2), (error, retries) =>
 *   IO.of(`${error} after ${retries} retries, so from the cache`),
 * )
 *
 * console.log(await IO.runPromise(load)) // => offline after 2 retries, so from the cache
 * ```
 */
export function retryOrElse<F, A, O, B = A>(
  F: Async<F>,
  fa: Kind<F, A>,
  schedule: Schedule<unknown, O>,
  orElse: (error: unknown, output: O) => Kind<F, B>,
  options: RetryOptions<F> = {},
): Kind<F, A | B> {
  return (
    badArguments('retryOrElse', F, fa, schedule, options) ??
    guardsOf(F).badFunction('retryOrElse', orElse) ??
    retrying('retryOrElse', F, fa, schedule, orElse, options)
  )
}
