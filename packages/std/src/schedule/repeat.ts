import type { Async } from '@polyfx/async'
import { guardsOf, type Kind } from '@polyfx/functor'
import type { Option } from 'fp-ts/Option'
import { none, some } from '../coordination/option'
import { type Attempt, badArguments, Driver } from './driver'
import type { Schedule } from './schedule'

/** An attempt that succeeded. */
export interface RepeatAttempt<A> extends Attempt {
  /** What it gave. */
  readonly value: A
}

/** The options of `repeat` and `repeatOrElse`. */
export interface RepeatOptions<F, A> {
  /** Runs after each successful attempt, the last included, as a part of the delay. Its failure is the result. */
  readonly onAttempt?: ((attempt: RepeatAttempt<A>) => Kind<F, unknown>) | undefined
}

function repeating<F, A, O, B>(
  where: string,
  F: Async<F>,
  fa: Kind<F, A>,
  schedule: Schedule<A, O>,
  orElse: (error: unknown, output: Option<O>) => Kind<F, B>,
  { onAttempt }: RepeatOptions<F, A>,
): Kind<F, O | B> {
  const hook =
    onAttempt &&
    ((value: A, attempt: Attempt) =>
      guardsOf(F).returned(`${where}'s onAttempt`, onAttempt, onAttempt({ ...attempt, value })))
  return F.defer(() => {
    const driver = new Driver(F, where, schedule, hook)
    const again = (output: O): Kind<F, O | B> => loop(some(output))
    const loop = (last: Option<O>): Kind<F, O | B> =>
      F.chain(F.monotonic, (began) =>
        F.redeemWith(
          fa,
          (error) => guardsOf(F).returned(where, orElse, orElse(error, last)),
          (value) => driver.after(began, value, again, F.of<O>),
        ),
      )
    return loop(none)
  })
}

/**
 * Runs `fa`, and again after each success for as long as `schedule` goes on. Gives the schedule's last output. The
 * first failure ends it. A cancel reaches the attempt or the delay.
 */
export function repeat<F, A, O>(
  F: Async<F>,
  fa: Kind<F, A>,
  schedule: Schedule<A, O>,
  options: RepeatOptions<F, A> = {},
): Kind<F, O> {
  return (
    badArguments('repeat', F, fa, schedule, options) ??
    repeating('repeat', F, fa, schedule, (error) => F.throwError(error), options)
  )
}

/** Like `repeat`, but if `fa` fails, runs `orElse` on the error and the last output, if any. A cancel skips it. */
export function repeatOrElse<F, A, O, B = O>(
  F: Async<F>,
  fa: Kind<F, A>,
  schedule: Schedule<A, O>,
  orElse: (error: unknown, output: Option<O>) => Kind<F, B>,
  options: RepeatOptions<F, A> = {},
): Kind<F, O | B> {
  return (
    badArguments('repeatOrElse', F, fa, schedule, options) ??
    guardsOf(F).badFunction('repeatOrElse', orElse) ??
    repeating('repeatOrElse', F, fa, schedule, orElse, options)
  )
}
