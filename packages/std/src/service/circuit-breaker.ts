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
import { isRaised } from '../raise/raised'
import { PATIENCE_MS } from './patience'

/** Stops calling something that keeps failing, so that callers fail fast and it can recover. You may fake it. */
export interface CircuitBreaker<F> {
  /**
   * Runs `fa`, whose failure passes through, or fails at once with a `CircuitOpenError`. A cancel counts as neither a
   * success nor a failure, and a cancelled trial leaves the trial to the next caller.
   */
  readonly run: <A>(fa: Kind<F, A>) => Kind<F, A>
  /** It is `'half-open'` from when a trial is due until one has succeeded or failed. Never fails or waits. */
  readonly state: Kind<F, 'closed' | 'open' | 'half-open'>
}

/** The options of `CircuitBreaker.make`. */
export interface CircuitBreakerOptions {
  /** How many failures in a row open it. */
  readonly maxFailures: number
  /**
   * For how many milliseconds it stays open before it lets one trial through. A trial that has not ended after as long
   * again may have hung, so another is let through. Each one more waits twice as long, up to five minutes, and the first
   * of them to end decides.
   */
  readonly resetAfter: number
  /** Which errors count. The default is all. Any other, such as a 404, shows that the callee works, as a success does. */
  readonly isFailure?: ((error: unknown) => boolean) | undefined
}

/** The failure of `run` on a circuit breaker that is open. The effect was not started. */
export class CircuitOpenError extends Error {
  override readonly name: 'CircuitOpenError' = 'CircuitOpenError' as const

  /**
   * @param retryInMs The time until a trial is due. It is 0 while one is under way.
   * @param cause The failure that opened the circuit, or what was raised.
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
      const cause = isRaised(outcome.error) ? outcome.error.error : outcome.error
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

/** Makes circuit breakers. */
export const CircuitBreaker: {
  /** Each run makes a new one that is closed. It holds no timer. A bad option is a failure. */
  readonly make: <F>(F: Async<F>, options: CircuitBreakerOptions) => Kind<F, CircuitBreaker<F>>
} = {
  make: (F, options) => {
    requireInstance('CircuitBreaker.make', F, 'Async')
    const rules = { maxFailures: wholeNumber(1), resetAfter: duration, isFailure: optional(callback) }
    const error = optionsError('CircuitBreaker.make', options, rules)
    return error ? F.throwError(error) : F.later(() => create(F, options))
  },
}
