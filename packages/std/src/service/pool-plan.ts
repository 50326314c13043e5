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

/** The options of `Pool.make`, whose times are in milliseconds. */
export interface PoolOptions<F, A> {
  /** The most members at once, counting those that are being opened or closed. It is a whole number from 1 up. */
  readonly max: number
  /**
   * How many members to open at the start and to keep open, up to `max`. The default is 0. With more, acquiring the
   * pool waits for the first member, and fails if that does not open.
   */
  readonly min?: number | undefined
  /**
   * How long a member may be unused before it is closed, while there are more than `min`. The default is `Infinity`.
   */
  readonly idleMs?: number | undefined
  /**
   * Tests a member each time before it is lent again. A member that has just been opened is not tested.
   *
   * If the effect returns `false`, the member is closed, and the borrower gets another. The same happens if it fails,
   * and the error goes to `reportError`. So return `false` for a member that is merely dead. This is also the place for
   * clean-up that must follow every use.
   */
  readonly check?: ((member: A) => Kind<F, unknown>) | undefined
  /**
   * Cleans up a member after a use that failed, raised or was cancelled, as with a `ROLLBACK`.
   *
   * The member is not lent again until it has ended, but the borrower that gave it back does not wait. `false` or a
   * failure closes the member, as with `check`. A member that is about to be closed is not reset.
   *
   * It does not run after a success. A stream that ends early counts as one, and so does a `use` that catches its own
   * error or timeout. So end each transaction in a release of its own, and keep `reset` as the safety net.
   */
  readonly reset?: ((member: A) => Kind<F, unknown>) | undefined
  /**
   * How long an open or a check goes on after its borrower was cancelled, so that the member is there for the next.
   * Then it is cancelled. The default is 0.
   *
   * Set it if opening can take longer than your timeouts, or every open may be cancelled before it ends. If the
   * borrower got another member first, the open or check has at least five seconds in any case.
   */
  readonly graceMs?: number | undefined
  /**
   * How long an open, check, reset or close may take before the pool gives up on it. In a service, set it to well above
   * what an open needs.
   *
   * The effect is then cancelled, and counts as having failed with a `TimeoutError`. The pool does not wait for it to
   * stop, and its place is free at once. A member that opens after all is closed. There is no default, because what was
   * given up may still be running, so more than `max` connections can exist.
   *
   * Without `stuckMs`, the pool never exceeds `max`, and recovers more slowly:
   *
   * - If a check or a reset hangs, the pool uses other members; a borrower waits ten seconds for a check. From ten
   *   seconds on, it is cancelled when a borrower gives up while the pool is full. After five minutes it is cancelled
   *   in any case.
   * - If an open hangs, its borrower gets the next member that comes back. Once the open is overdue, the pool starts
   *   another. If the pool is full, it cancels the overdue one when a borrower gives up, and allows the next twice as
   *   long. An open is overdue after four times what recent ones took, and at least ten seconds, or after five minutes
   *   if none has succeeded yet.
   * - If a close hangs, it keeps its place, and is counted in `stats.closing`.
   * - An effect that does not stop when it is cancelled keeps its place for as long as it hangs. That is so for every
   *   close, the acquire of a `Resource.make`, and a `cooperative` whose Promise does not settle, even inside a
   *   `timeout`. Only `stuckMs` gets past those.
   *
   * Any `stuckMs` turns those time limits off, so with `Infinity` nothing is ever taken to hang. To find out what
   * hangs, use `dumpFibers`.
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
export function poolOptionsError<F, A>(options: PoolOptions<F, A>): Error | undefined {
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
