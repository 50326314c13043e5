import type { Async } from '@polyfx/async'
import { guardsOf, type Kind } from '@polyfx/functor'
import { type Attempt, badArguments, Driver } from './driver'
import type { Schedule } from './schedule'

/** An attempt that failed. */
export interface RetryAttempt extends Attempt {
  /** What it failed with. */
  readonly error: unknown
}

/** The options of `retry` and `retryOrElse`. */
export interface RetryOptions<F> {
  /** Runs after each failed attempt, the last included, as a part of the delay. Its failure is the result. */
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
    const driver = new Driver(F, where, schedule, hook)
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
 * Runs `fa`, and again after each failure for as long as `schedule` goes on. Gives the first success, or fails with
 * the last error. A cancel reaches the attempt or the delay, and is never retried.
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

/** Like `retry`, but when the schedule stops, runs `orElse` on the last error and output. A cancel skips it. */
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
