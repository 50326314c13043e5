import type { Concurrent } from '@polyfx/concurrent'
import { describe, guards, type Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { waitInLine } from '../coordination/ticket'
import { done } from '../coordination/wait-list'
import { requireInstance } from '../require-instance'
import { cancellable, lift, make } from '../resource/constructors'
import { acquireAll, type Finalizers, releaseAll, tied } from '../resource/finalizers'
import { type Recipe, recipeOf } from '../resource/recipe'
import type { Resource } from '../resource/resource'
import { Lender } from './lender'
import { callback, count, duration, optional, optionsError } from '../options'
import type { Member, PoolPlan } from './pool-parts'

/** Lends out things that are costly to open, such as connections, each to one fiber at a time. */
export interface Pool<F, A> {
  /**
   * Borrows a member while it is held, and waits in line if all are out. A cancelled wait has borrowed nothing. Fails
   * with the error of a failed open, or with a `PoolClosedError`.
   */
  readonly get: Resource<F, A>
  /** Borrows as `get` does, and runs `f`. The member returns to the pool however `f` ends. */
  readonly use: <B>(f: (member: A) => Kind<F, B>) => Kind<F, B>
  /** Sees to it that `member` is never lent again: it is closed as soon as nobody has it. Never fails or waits. */
  readonly invalidate: (member: A) => Kind<F, void>
  /** The counts at this moment. Never fails or waits. */
  readonly stats: Kind<F, PoolStats>
}

/** What a pool holds. Members that are still opening or already closing are left out. */
export interface PoolStats {
  /** Members that are free. */
  readonly idle: number
  /** Members that are lent out, or being checked. */
  readonly busy: number
  /** Fibers that wait for one. */
  readonly waiting: number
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

const memberOf = <F, A>(F: Concurrent<F>, value: A, held: Finalizers<F>): Member<F, A> => ({
  value,
  release: releaseAll(F, held, done),
  death: held.links && tied(held, F.never),
  watcher: undefined,
  isInvalid: false,
  idleSince: 0,
})

function planOf<F, A>(F: Concurrent<F>, recipe: Recipe<F, A>, options: PoolOptions<F, A>): PoolPlan<F, A> {
  const { max, min = 0, idleMs = Infinity, check } = options
  const { returned } = guards(F)
  return {
    max,
    min,
    idleMs,
    open: acquireAll(
      F,
      (held) => recipe.into(held),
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

function poolOf<F, A>(F: Concurrent<F>, lender: Lender<F, A>): Pool<F, A> {
  const { badFunction, returned } = guards(F)
  const borrow = F.defer(() => {
    const member = lender.tryBorrow()
    return member ? F.of(member) : waitInLine(F, (waiter) => lender.join(waiter))
  })
  const loan = cancellable(F, borrow, (member) => F.later(() => lender.giveBack(member)))
  const { idle, members, borrowers } = lender
  return {
    get: loan.map(({ value }) => value),
    use: (f) => badFunction('Pool.use', f) ?? loan.use(({ value }) => returned('Pool.use', f, f(value))),
    invalidate: (value) =>
      F.later(() => members.forEach((member) => Object.is(member.value, value) && lender.invalidate(member))),
    stats: F.later(() => ({ idle: idle.length, busy: members.size - idle.length, waiting: borrowers.size })),
  }
}

function badOptions<F, A>(options: PoolOptions<F, A>): Error | undefined {
  const rules = { max: count(1), min: optional(count(0)), idleMs: optional(duration), check: optional(callback) }
  return (
    optionsError(where, options, rules) ??
    ((options.min ?? 0) > options.max
      ? new RangeError(`${where}: min must be at most max, which is ${options.max}, but is ${describe(options.min)}`)
      : undefined)
  )
}

/** Makes pools. */
export const Pool: {
  /**
   * A pool whose members are each one use of `resource`. With a `min`, acquiring waits for the first member, and fails
   * if that does. The release refuses those who wait, waits for the members that are out, and closes all. It fails if
   * one of those closes does.
   */
  readonly make: <F, A>(
    F: Concurrent<F>,
    resource: Resource<F, A>,
    options: PoolOptions<F, NoInfer<A>>,
  ) => Resource<F, Pool<F, A>>
} = {
  make: <F, A>(F: Concurrent<F>, resource: Resource<F, A>, options: PoolOptions<F, A>) => {
    requireInstance(where, F, 'Concurrent')
    const recipe = recipeOf(F, where, resource)
    if (recipe !== resource) return recipe as unknown as Resource<F, never>
    const error = badOptions(options)
    if (error) return lift(F, F.throwError(error))
    const plan = planOf(F, recipe, options)
    const opening = F.wait<Lender<F, A>>((waiter, supervisor) =>
      waiter.resume(Outcome.completed(new Lender(plan, supervisor))),
    )
    const closing = (lender: Lender<F, A>): Kind<F, void> =>
      F.wait((waiter) => (lender.close(waiter), { cancel: () => undefined, waitsOn: 'Pool.close' }))
    return make(F, opening, closing).chain((lender) => {
      const pool = poolOf(F, lender)
      // The first member shows that opening works, and sets off the others.
      const first = plan.min > 0 ? pool.use(() => F.unit) : F.unit
      return lift(F, F.as(first, pool))
    })
  },
}
