import type { Async } from '@polyfx/async'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { anything, optionsError } from '@polyfx/kernel'
import { type Policy, scheduleError } from './policy'
import type { Schedule } from './schedule'
import type { Stepper } from './stepper'

/** What `retry` and `repeat` tell their hook of every attempt. */
export interface Attempt {
  /** The number of this attempt, from 1. */
  readonly attempt: number
  /** The milliseconds until the next attempt, or `undefined` if the schedule has stopped. */
  readonly delay: number | undefined
}

/** Checks the arguments that `retry`, `repeat` and their `…OrElse` forms share. */
export function badArguments<F>(
  where: string,
  F: Async<F>,
  fa: unknown,
  schedule: unknown,
  options: { readonly onAttempt?: unknown },
): Kind<F, never> | undefined {
  requireInstance(where, F, 'Async')
  if (!F.isEffect(fa)) return guardsOf(F).badEffect(where, fa)
  const error = scheduleError(where, schedule) ?? optionsError(where, options, { onAttempt: anything })
  if (error) return F.throwError(error)
  return options.onAttempt === undefined
    ? undefined
    : guardsOf(F).badFunction(`${where}'s onAttempt`, options.onAttempt)
}

/** One run of a schedule on the clock and the random numbers of `F`. */
export class Driver<F, I, O> {
  private readonly step: Stepper<I, O>
  private attempts = 0

  constructor(
    private readonly F: Async<F>,
    schedule: Schedule<I, O>,
    private readonly hook: ((input: I, attempt: Attempt) => Kind<F, unknown>) | undefined,
  ) {
    this.step = (schedule as Policy<I, O>).start()
  }

  /** Asks the schedule about an attempt that has just ended, and runs the hook. Then it waits and goes on, or stops. */
  after<B>(began: number, input: I, again: (output: O) => Kind<F, B>, stop: (output: O) => Kind<F, B>): Kind<F, B> {
    const { unit, chain, followedBy, sleep, monotonic, random } = this.F
    return chain(monotonic, (ended) =>
      chain(random, (random) => {
        const { delay, output, deadline = Infinity } = this.step(input, { began, ended, random })
        const told = this.hook ? this.hook(input, { attempt: ++this.attempts, delay }) : unit
        if (delay === undefined) return chain(told, () => stop(output))
        // No timer for no delay: each costs a millisecond or more, and a busy loop yields anyway.
        const goOnAfter = (ms: number): Kind<F, B> => chain(ms > 0 ? sleep(ms) : unit, () => again(output))
        if (!this.hook) return goOnAfter(delay)
        // The hook's time is a part of the delay.
        return chain(followedBy(told, monotonic), (now) => {
          const left = delay - Math.floor(now - ended)
          return left < 0 && now > deadline ? stop(output) : goOnAfter(left)
        })
      }),
    )
  }
}
