import type { Async, Runtime } from '@polyfx/async'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import {
  callback,
  describe,
  duration,
  fromAnyCopy,
  type InstanceTest,
  optional,
  optionsError,
  wholeNumber,
} from '@polyfx/kernel'
import { Outcome } from '@polyfx/monad-error'
import { unwrapRaised } from '../raise/raised'
import { PATIENCE_MS } from './patience'

/**
 * Stops calling a service that keeps failing, so that callers fail at once and the service can recover.
 *
 * The circuit starts closed, and calls go through. After `maxFailures` failures in a row it opens, and calls fail with
 * a {@link CircuitOpenError}. After `resetAfter` it lets one call through as a trial. If that succeeds the circuit
 * closes, and if it fails the circuit opens again.
 *
 * The members work when destructured, and a test may implement this interface itself.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { CircuitBreaker } from 'polyfx/std'
 *
 * const breaker = await IO.runPromise(CircuitBreaker.make(IO, { maxFailures: 2, resetAfter: 60_000 }))
 * const call = breaker.run(IO.throwError(new Error('down')))
 *
 * for (let n = 0; n < 3; n++) await IO.runPromise(call).catch((error: Error) => console.log(error.name))
 * // => Error
 * // => Error
 * // => CircuitOpenError
 * ```
 */
export interface CircuitBreaker<F> {
  /**
   * Runs `fa`, whose failure passes through. If the circuit is open, it fails with a `CircuitOpenError` instead.
   *
   * - A cancel counts as neither a success nor a failure. If a trial is cancelled, the next call is the trial.
   * - So put a `timeout` inside `run`, where it counts as a failure. Around `run`, it only cancels.
   * - A call that began before the circuit opened changes nothing when it ends.
   */
  readonly run: <A>(fa: Kind<F, A>) => Kind<F, A>
  /**
   * The state of the circuit. It is `'half-open'` from when a trial is due until one has succeeded or failed. Never
   * fails or waits.
   */
  readonly state: Kind<F, 'closed' | 'open' | 'half-open'>
}

/** The options of `CircuitBreaker.make`. */
export interface CircuitBreakerOptions {
  /** How many failures in a row open the circuit: a whole number from 1 up. */
  readonly maxFailures: number
  /**
   * For how many milliseconds the circuit stays open before it lets a trial through.
   *
   * A trial may hang. So if it has not ended after another `resetAfter`, a second is let through, a third after twice
   * that, and so on, until the gap is five minutes. The first of them to succeed or fail decides. If trials must never
   * overlap, make `resetAfter` longer than a call can take.
   */
  readonly resetAfter: number
  /**
   * Returns whether an error counts as a failure. By default all do, a raise too.
   *
   * An error for which it returns `false`, such as a 404, counts as a success, as it shows that the service works. The
   * caller still gets the error.
   *
   * - For a raise it is given a `Raised` wrapper, whose `error` is what was raised. See {@link isRaised}.
   * - If it throws, or returns no boolean, that goes to `reportError`, and the call counts as a failure.
   */
  readonly isFailure?: ((error: unknown) => boolean) | undefined
}

/**
 * The error of `run` on a circuit breaker that is open.
 *
 * The effect was not started. Its `cause` is the error that opened the circuit. For a raise, that is what was raised,
 * not its wrapper.
 */
export class CircuitOpenError extends Error {
  override readonly name: 'CircuitOpenError' = 'CircuitOpenError' as const

  /**
   * @param retryInMs The milliseconds until a trial is due. It is 0 while one is under way.
   * @param cause The error that opened the circuit, or what was raised.
   */
  constructor(
    readonly retryInMs: number,
    cause?: unknown,
  ) {
    const when = retryInMs > 0 ? `a trial is due in ${Math.ceil(retryInMs)} ms` : 'a trial is under way'
    super(`CircuitBreaker.run: the circuit is open, and ${when}`, { cause })
  }

  /** @internal */
  static override get [Symbol.hasInstance](): InstanceTest {
    return fromAnyCopy('CircuitOpenError')
  }
}

/** Each opening and closing begins a new phase. The end of a call that began in an earlier one is old news. */
type Phase =
  | { readonly isOpen: false; failures: number }
  | { readonly isOpen: true; readonly until: number; readonly cause: unknown; trial: Call | undefined; trials: number }

/** One call that was let through. A trial keeps others out `until` then. */
interface Call {
  readonly phase: Phase
  readonly until: number
}

/** How long a trial keeps others out if `resetAfter` is 0, which would let every call through. */
const LEAST_TRIAL_MS = 1000

function create<F>(F: Async<F>, { maxFailures, resetAfter, isFailure }: CircuitBreakerOptions): CircuitBreaker<F> {
  const { badEffect } = guardsOf(F)
  let phase: Phase = { isOpen: false, failures: 0 }

  const step = <A>(f: (runtime: Runtime) => A): Kind<F, A> =>
    F.wait((waiter, { runtime }) => waiter.resume(Outcome.completed(f(runtime))))

  const admit = step((runtime): Call => {
    if (!phase.isOpen) return { phase, until: 0 }
    const now = runtime.monotonic()
    if (now < (phase.trial ?? phase).until) throw new CircuitOpenError(Math.max(phase.until - now, 0), phase.cause)
    const ms = (resetAfter || LEAST_TRIAL_MS) * 2 ** phase.trials++
    return (phase.trial = { phase, until: now + Math.min(ms, Math.max(resetAfter, PATIENCE_MS)) })
  })

  /** A predicate that breaks is reported, and must not keep the circuit from opening. */
  const counts = (error: unknown, runtime: Runtime): boolean => {
    try {
      const answer: unknown = isFailure ? isFailure(error) : true
      if (typeof answer === 'boolean') return answer
      throw new TypeError(`CircuitBreaker.make: isFailure must return a boolean, but returned ${describe(answer)}`)
    } catch (misuse) {
      runtime.reportError(misuse)
      return true
    }
  }

  const record = (call: Call, outcome: Outcome<unknown>, runtime: Runtime): void => {
    if (call.phase !== phase) return
    if (phase.isOpen) phase.trials--
    if (phase.isOpen && phase.trial === call) phase.trial = undefined
    if (outcome._tag === 'Cancelled') return
    if (outcome._tag === 'Failed' && counts(outcome.error, runtime)) {
      if (!phase.isOpen && ++phase.failures < maxFailures) return
      // The raise itself leads to one caller's `withRaise`, and must not come into the hands of the others.
      const cause = unwrapRaised(outcome.error)
      phase = { isOpen: true, until: runtime.monotonic() + resetAfter, cause, trial: undefined, trials: 0 }
    } else if (phase.isOpen) phase = { isOpen: false, failures: 0 }
    else phase.failures = 0
  }

  return {
    run: (fa) =>
      badEffect('CircuitBreaker.run', fa) ??
      F.bracketCase(
        admit,
        () => fa,
        (call, outcome) => step((runtime) => record(call, outcome, runtime)),
      ),
    state: step((runtime) => (!phase.isOpen ? 'closed' : runtime.monotonic() < phase.until ? 'open' : 'half-open')),
  }
}

/** Makes a `CircuitBreaker`. */
export const CircuitBreaker: {
  /**
   * An effect that makes a new breaker, with its circuit closed, each time it is run. It fails on a bad or unknown
   * option, with an error that names it.
   *
   * A breaker holds no timer, and needs no clean-up.
   */
  readonly make: <F>(F: Async<F>, options: CircuitBreakerOptions) => Kind<F, CircuitBreaker<F>>
} = {
  make: (F, options) => {
    requireInstance('CircuitBreaker.make', F, 'Async')
    const rules = { maxFailures: wholeNumber(1), resetAfter: duration, isFailure: optional(callback) }
    const error = optionsError('CircuitBreaker.make', options, rules)
    return error ? F.throwError(error) : F.later(() => create(F, options))
  },
}
