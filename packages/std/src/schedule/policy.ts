import { expected } from '@polyfx/kernel'
import { callable, condition, fromZeroUp, modifiedDelay } from './arguments'
import { both, either, inTurn, piped } from './combine'
import type { Start, Stepper } from './stepper'
import { jitter, within } from './timing'

/** The one implementation of `Schedule`, whose interface documents the methods. */
export class Policy<I, O> {
  constructor(readonly start: Start<I, O>) {}

  and<I2, O2>(other: Policy<I2, O2>): Policy<I & I2, [O, O2]> {
    const start = startOf('Schedule.and', other)
    return this.wrap((step) => both<I & I2, O, O2>(step, start()))
  }

  or<I2, O2>(other: Policy<I2, O2>): Policy<I & I2, [O, O2]> {
    const start = startOf('Schedule.or', other)
    return this.wrap((step) => either<I & I2, O, O2>(step, start()))
  }

  andThen<I2, O2>(other: Policy<I2, O2>): Policy<I & I2, O | O2> {
    const start = startOf('Schedule.andThen', other)
    return this.wrap((step) => inTurn<I & I2, O, O2>(step, start()))
  }

  pipe<O2>(other: Policy<O, O2>): Policy<I, O2> {
    const start = startOf('Schedule.pipe', other)
    return this.wrap((step) => piped(step, start()))
  }

  map<O2>(f: (output: O) => O2): Policy<I, O2> {
    callable('map', f)
    return this.wrap((step) => (input, moment) => {
      const { delay, output, deadline } = step(input, moment)
      return { delay, output: f(output), deadline }
    })
  }

  contramap<I2>(f: (input: I2) => I): Policy<I2, O> {
    callable('contramap', f)
    return this.wrap((step) => (input, moment) => step(f(input), moment))
  }

  fold<Z>(initial: Z, f: (total: Z, output: O) => Z): Policy<I, Z> {
    callable('fold', f)
    return this.wrap((step) => {
      let total = initial
      return (input, moment) => {
        const { delay, output, deadline } = step(input, moment)
        total = f(total, output)
        return { delay, output: total, deadline }
      }
    })
  }

  whileInput<I2 extends I = I>(predicate: (input: I2) => boolean): Policy<I2, O> {
    return this.onlyIf<I2>(condition('whileInput', predicate))
  }

  untilInput<I2 extends I = I>(predicate: (input: I2) => boolean): Policy<I2, O> {
    const holds = condition('untilInput', predicate)
    return this.onlyIf<I2>((input) => !holds(input))
  }

  whileOutput(predicate: (output: O) => boolean): Policy<I, O> {
    const holds = condition('whileOutput', predicate)
    return this.onlyIf((_, output) => holds(output))
  }

  untilOutput(predicate: (output: O) => boolean): Policy<I, O> {
    const holds = condition('untilOutput', predicate)
    return this.onlyIf((_, output) => !holds(output))
  }

  modifyDelay<I2 extends I = I>(f: (delay: number, input: I2, output: O) => number): Policy<I2, O> {
    callable('modifyDelay', f)
    return this.retimed<I2>((delay, input, output) => modifiedDelay(f(delay, input, output)))
  }

  jittered(min: number = 0.8, max: number = 1.2): Policy<I, O> {
    if (fromZeroUp('jittered', 'min', min) > fromZeroUp('jittered', 'max', max) || max === Infinity) {
      throw new RangeError(`Schedule.jittered: expected finite factors with min ≤ max, but got ${min} and ${max}`)
    }
    return this.wrap((step) => jitter(step, min, max))
  }

  capped(ms: number): Policy<I, O> {
    fromZeroUp('capped', 'the duration', ms)
    return this.retimed((delay) => Math.min(delay, ms))
  }

  upTo(ms: number): Policy<I, O> {
    fromZeroUp('upTo', 'the duration', ms)
    return this.wrap((step) => within(step, ms))
  }

  resetAfter(ms: number): Policy<I, O> {
    fromZeroUp('resetAfter', 'the duration', ms)
    return this.wrap((step) => (input, moment) => {
      if (moment.ended - moment.began < ms) return step(input, moment)
      step = this.start()
      // The healthy attempt is no part of the new run, or it would use up an `upTo` at once.
      return step(input, { ...moment, began: moment.ended })
    })
  }

  private wrap<I2, O2>(f: (step: Stepper<I, O>) => Stepper<I2, O2>): Policy<I2, O2> {
    return new Policy(() => f(this.start()))
  }

  /** Revises each decision to go on. One to stop is final, so `f` is not asked about it. */
  private retimed<I2 extends I = I>(f: (delay: number, input: I2, output: O) => number | undefined): Policy<I2, O> {
    return this.wrap((step) => (input, moment) => {
      const { delay, output, deadline } = step(input, moment)
      return { delay: delay === undefined ? undefined : f(delay, input, output), output, deadline }
    })
  }

  private onlyIf<I2 extends I = I>(goesOn: (input: I2, output: O) => boolean): Policy<I2, O> {
    return this.retimed<I2>((delay, input, output) => (goesOn(input, output) ? delay : undefined))
  }
}

/** The error for a `value` that is not a schedule, if it is not. */
export function scheduleError(where: string, value: unknown): TypeError | undefined {
  if (typeof (value as Partial<Policy<never, unknown>> | null | undefined)?.start === 'function') return undefined
  const remedy = typeof value === 'function' ? 'Call it, as in Schedule.identity()' : 'Try Schedule.recurs(3)'
  return expected(where, 'a Schedule', value, `. ${remedy}.`)
}

/** How to begin a run of `schedule`. Throws if it is not one. */
function startOf<I, O>(where: string, schedule: Policy<I, O>): Start<I, O> {
  const error = scheduleError(where, schedule)
  if (error) throw error
  return schedule.start
}
