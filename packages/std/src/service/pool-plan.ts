import type { Canceller } from '@polyfx/async'
import type { Concurrent } from '@polyfx/concurrent'
import { guardsOf, type Kind } from '@polyfx/functor'
import { callback, describe, duration, optional, optionsError, wholeNumber } from '@polyfx/kernel'
import { done } from '@polyfx/monad-error'
import { acquireAll, type FinalizerStack } from '../resource/finalizer-stack'
import type { ResourceImpl } from '../resource/resource-impl'

/** One open thing in a pool. */
export interface Member<F, A> {
  readonly value: A
  readonly release: Kind<F, void>
  /** If it has a `Resource.linked`: an effect that fails when that does, and the fiber that runs it. */
  readonly death: Kind<F, never> | undefined
  watcher: Canceller | undefined
  isInvalid: boolean
  idleSince: number
}

/** The options of a pool, and the effects that its fibers run. */
export interface PoolPlan<F, A> {
  readonly max: number
  readonly min: number
  readonly idleMs: number
  /** If it finishes in spite of a cancel, it still gives its member. */
  readonly open: Kind<F, Member<F, A>>
  /** It fails only on misuse. */
  readonly check: ((value: A) => Kind<F, boolean>) | undefined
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
  /** Tests a member before it is lent again. If the effect fails or gives `false`, the member is closed. */
  readonly check?: ((member: A) => Kind<F, unknown>) | undefined
}

const where = 'Pool.make'

const memberOf = <F, A>(F: Concurrent<F>, value: A, held: FinalizerStack<F>): Member<F, A> => ({
  value,
  release: held.release(done),
  death: held.links && held.tie(F.never),
  watcher: undefined,
  isInvalid: false,
  idleSince: 0,
})

/** What a pool of `resource` with these options does. */
export function planOf<F, A>(
  F: Concurrent<F>,
  resource: ResourceImpl<F, A>,
  options: PoolOptions<F, A>,
): PoolPlan<F, A> {
  const { max, min = 0, idleMs = Infinity, check } = options
  const { returned } = guardsOf(F)
  return {
    max,
    min,
    idleMs,
    open: acquireAll(
      F,
      (held) => resource.into(held),
      (value, held) => memberOf(F, value, held),
    ),
    check:
      check &&
      ((value) =>
        F.defer(() =>
          F.redeem(
            returned(`${where}'s check`, check, check(value)),
            () => false,
            (answer) => answer !== false,
          ),
        )),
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
  }
  return (
    optionsError(where, options, rules) ??
    ((options.min ?? 0) > options.max
      ? new RangeError(`${where}: min must be at most max, which is ${options.max}, but is ${describe(options.min)}`)
      : undefined)
  )
}
