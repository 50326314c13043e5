import type { Canceller } from '@polyfx/async'
import type { Concurrent } from '@polyfx/concurrent'
import { guardsOf, type Kind } from '@polyfx/functor'
import { callback, describe, duration, optional, optionsError, wholeNumber } from '@polyfx/kernel'
import { done } from '@polyfx/monad-error'
import type { Holder } from '@polyfx/runtime'
import { acquireAll, type FinalizerStack } from '../resource/finalizer-stack'
import type { ResourceImpl } from '../resource/resource-impl'
import { unlessStuck } from './patience'

/** One open thing in a pool. */
export interface Member<F, A> {
  readonly value: A
  readonly release: Kind<F, void>
  /** If it has a `Resource.linked`: an effect that fails when that does, and the fiber that runs it. */
  readonly death: Kind<F, never> | undefined
  watcher: Canceller | undefined
  /** The check or the reset that is under way. */
  examination: Canceller | undefined
  /** The fiber that has borrowed it. */
  holder: Holder | undefined
  isInvalid: boolean
  idleSince: number
}

/** Whether a check or a reset found its member sound, or else the error that it failed with. */
type Verdict = boolean | { readonly error: unknown }

/** The options of a pool, and the effects that its fibers run. */
export interface PoolPlan<F, A> {
  readonly max: number
  readonly min: number
  readonly idleMs: number
  readonly graceMs: number
  /** Whether the user has said when a job is stuck, so that the pool need not guess. */
  readonly hasStuckMs: boolean
  /** If it finishes in spite of a cancel, it still gives its member. */
  readonly open: Kind<F, Member<F, A>>
  readonly hasCheck: boolean
  readonly hasReset: boolean
  /** It fails only on misuse. */
  readonly examine: (task: 'check' | 'reset', value: A) => Kind<F, Verdict>
  readonly sleep: (ms: number) => Kind<F, void>
}

/** The options of `Pool.make`. */
export interface PoolOptions<F, A> {
  /** The most members at once, those that are opening or closing included. */
  readonly max: number
  /** How many to open at the start and to keep open. The default is 0. */
  readonly min?: number | undefined
  /** Closes a member beyond `min` that has been free for so long. The default is `Infinity`. */
  readonly idleMs?: number | undefined
  /**
   * Tests a member before it is lent again. If the effect gives `false`, the member is closed. So it is if the effect
   * fails, which is reported. Without a `stuckMs`, the borrower gets another member if it can after ten seconds, and
   * the check is cancelled after five minutes at the latest.
   */
  readonly check?: ((member: A) => Kind<F, unknown>) | undefined
  /**
   * Like `check`, but it runs after a use that failed, raised or was cancelled, as to roll back. The borrower does not
   * wait for it. A member that is about to be closed is not reset.
   */
  readonly reset?: ((member: A) => Kind<F, unknown>) | undefined
  /**
   * How long an open or a check goes on when its borrower has been cancelled, so that its member is there for the next.
   * The default is 0. One whose borrower got another member first has at least five seconds.
   */
  readonly graceMs?: number | undefined
  /**
   * An open, check, reset or close that takes so long is cancelled, and fails with a `TimeoutError`. Unlike `timeout`, it
   * does not wait for that to stop, and it no longer counts towards `max`. A member that opens after all is closed.
   * Without it the pool judges for itself what hangs, and only cancels that. With `Infinity` nothing is taken to hang.
   */
  readonly stuckMs?: number | undefined
}

const where = 'Pool.make'

/** What a pool of `resource` with these options does. */
export function planOf<F, A>(
  F: Concurrent<F>,
  resource: ResourceImpl<F, A>,
  options: PoolOptions<F, A>,
): PoolPlan<F, A> {
  const { max, min = 0, idleMs = Infinity, graceMs = 0, stuckMs = Infinity, check, reset } = options
  const { returned } = guardsOf(F)
  const tests = { check, reset }

  const memberOf = (value: A, held: FinalizerStack<F>): Member<F, A> => {
    const release = held.release(done)
    return {
      value,
      release: unlessStuck(
        F,
        "Pool's close",
        stuckMs,
        F.uncancellable(() => release),
      ),
      death: held.links && held.tie(F.never),
      watcher: undefined,
      examination: undefined,
      holder: undefined,
      isInvalid: false,
      idleSince: 0,
    }
  }
  const open = acquireAll(F, (held) => resource.into(held), memberOf)

  const examine = (task: keyof typeof tests, value: A): Kind<F, Verdict> =>
    F.defer(() => {
      const test = tests[task] as (member: A) => Kind<F, unknown>
      const testing = returned(`${where}'s ${task}`, test, test(value))
      return F.redeem(
        unlessStuck(F, `Pool's ${task}`, stuckMs, testing),
        (error): Verdict => ({ error }),
        (answer) => answer !== false,
      )
    })

  return {
    max,
    min,
    idleMs,
    graceMs,
    open: unlessStuck(F, "Pool's open", stuckMs, open, (late) => late.release),
    hasStuckMs: options.stuckMs !== undefined,
    hasCheck: check !== undefined,
    hasReset: reset !== undefined,
    examine,
    sleep: F.sleep,
  }
}

/** The first thing that is wrong with `options`. */
export function badOptions<F, A>(options: PoolOptions<F, A>): Error | undefined {
  const rules = {
    max: wholeNumber(1),
    min: optional(wholeNumber(0)),
    idleMs: optional(duration),
    check: optional(callback),
    reset: optional(callback),
    graceMs: optional(duration),
    stuckMs: optional(duration),
  }
  return (
    optionsError(where, options, rules) ??
    ((options.min ?? 0) > options.max
      ? new RangeError(`${where}: min must be at most max, which is ${options.max}, but is ${describe(options.min)}`)
      : undefined)
  )
}
