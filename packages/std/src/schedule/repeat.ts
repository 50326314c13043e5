import type { Async } from '@polyfx/async'
import { guardsOf, type Kind } from '@polyfx/functor'
import type { Option } from 'fp-ts/Option'
import { none, some } from '../coordination/option'
import { type Attempt, badArguments, Driver } from './driver'
import type { Schedule } from './schedule'

/** What `onAttempt` is told about an attempt of `repeat` that succeeded. */
export interface RepeatAttempt<A> extends Attempt {
  /** What it returned. */
  readonly value: A
}

/** The options of `repeat` and `repeatOrElse`. */
export interface RepeatOptions<F, A> {
  /**
   * Returns an effect to run after each successful attempt, the last included. If that effect fails, the repeat ends
   * with its error.
   *
   * The time that it takes counts towards the delay, as with the `onAttempt` of `RetryOptions`.
   */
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
    const driver = new Driver(F, schedule, hook)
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
 * Runs `fa`, and runs it again after each success for as long as `schedule` goes on.
 *
 * It returns the schedule's last output, not the effect's last result. To get that result, use a schedule that outputs
 * its input, such as `Schedule.doUntil`.
 *
 * The first attempt starts at once, and the first failure ends the repeat with that error. A cancel stops the attempt
 * or the delay. A bad effect, schedule or option does not throw: the result fails with a `TypeError`.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { repeat, Schedule } from 'polyfx/std'
 *
 * const answers = ['queued', 'running', 'done']
 * const status = IO.effect(async () => answers.shift())
 *
 * const untilDone = Schedule.doUntil((answer: string | undefined) => answer === 'done').modifyDelay(() => 10)
 *
 * console.log(await IO.runPromise(repeat(IO, status, untilDone))) // => done
 * ```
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

/**
 * Like {@link repeat}, but when `fa` fails it runs a fallback instead of failing.
 *
 * `orElse` gets the error, and `Some` of the schedule's last output, or `None` if the first attempt failed. It does not
 * run after a cancel. For a raise it gets a `Raised` wrapper, which it should rethrow to let the raise go on: see
 * `isRaised`.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { repeatOrElse, Schedule } from 'polyfx/std'
 *
 * let pages = 0
 * const nextPage = IO.effect(async () => {
 *   if (++pages > 2) throw new Error('connection lost')
 *   return `page ${pages}`
 * })
 *
 * const whatWeGot = repeatOrElse(IO, nextPage, Schedule.collect<string>(), (_error, last) =>
 *   IO.of(last._tag === 'Some' ? last.value : []),
 * )
 *
 * console.log(await IO.runPromise(whatWeGot)) // => [ 'page 1', 'page 2' ]
 * ```
 */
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
