import type { Concurrent } from '@polyfx/concurrent'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { Outcome, type Poll } from '@polyfx/monad-error'
import { waitInLine } from '../coordination/ticket'
import { cancellable, lift, make } from '../resource/constructors'
import type { Resource } from '../resource/resource'
import { resourceOf } from '../resource/resource-impl'
import { badOptions, type Member, planOf, type PoolOptions } from './pool-plan'
import { PoolState } from './pool-state'

/** Lends out things that are costly to open, such as connections, each to one fiber at a time. You may fake it. */
export interface Pool<F, A> {
  /**
   * Borrows a member while it is held, and waits in line if all are out. A cancelled wait has borrowed nothing. Fails
   * with the error of a failed open, or with a `PoolClosedError`.
   */
  readonly get: Resource<F, A>
  /**
   * Borrows as `get` does, and runs `f`. The member returns to the pool however `f` ends, through `reset` unless it
   * succeeds.
   */
  readonly use: <B>(f: (member: A) => Kind<F, B>) => Kind<F, B>
  /** Sees to it that `member` is never lent again: it is closed as soon as nobody has it. Never fails or waits. */
  readonly invalidate: (member: A) => Kind<F, void>
  /** The counts at this moment. Never fails or waits. */
  readonly stats: Kind<F, PoolStats>
}

/**
 * What a pool holds. `idle`, `busy`, `opening` and `closing` add up to at most `max`. A real pool always gives the last
 * two, but at 0 they are not enumerable, so a log or a comparison of a pool at rest has only the first three counts.
 */
export interface PoolStats {
  /** Members that are free. */
  readonly idle: number
  /** Members that are lent out, or being checked or reset. */
  readonly busy: number
  /** Fibers that wait for one. */
  readonly waiting: number
  /** Members that are being opened. */
  readonly opening?: number
  /** Members that are being closed. */
  readonly closing?: number
}

function statsOf<F, A>({ idle, members, borrowers, jobs }: PoolState<F, A>): PoolStats {
  const stats = { idle: idle.length, busy: members.size - idle.length, waiting: borrowers.size }
  const count = (value: number): PropertyDescriptor => ({
    value,
    enumerable: value > 0,
    writable: true,
    configurable: true,
  })
  return Object.defineProperties(stats, { opening: count(jobs.open.size), closing: count(jobs.close.size) })
}

function poolOf<F, A>(F: Concurrent<F>, state: PoolState<F, A>): Pool<F, A> {
  const { badFunction, returned } = guardsOf(F)
  const wait = (poll: Poll<F> | undefined, isAgain: boolean): Kind<F, Member<F, A>> =>
    waitInLine(
      F,
      (waiter) => state.join(waiter, isAgain),
      poll,
      (member) => (state.lend(member) ? F.of(member) : wait(poll, true)),
    )
  const borrow = (poll?: Poll<F>): Kind<F, Member<F, A>> => {
    const member = state.tryBorrow()
    return member && state.lend(member) ? F.of(member) : wait(poll, false)
  }
  const takeBack = (member: Member<F, A>, outcome: Outcome<unknown>): Kind<F, void> =>
    F.later(() => state.takeBack(member, outcome))
  // Not `get.use`, which holds far more for each fiber in line.
  const use = <B>(f: (member: A) => Kind<F, B>): Kind<F, B> =>
    F.defer(() =>
      F.uncancellable((poll) =>
        F.chain(borrow(poll), (member) =>
          F.guaranteeCase(poll(F.defer(() => returned('Pool.use', f, f(member.value)))), (outcome) =>
            takeBack(member, outcome),
          ),
        ),
      ),
    )
  return {
    get: cancellable(
      F,
      F.defer(() => borrow()),
      takeBack,
    ).map(({ value }) => value),
    use: (f) => badFunction('Pool.use', f) ?? use(f),
    invalidate: (value) =>
      F.later(() => state.members.forEach((member) => Object.is(member.value, value) && state.invalidate(member))),
    stats: F.later(() => statsOf(state)),
  }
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
    requireInstance('Pool.make', F, 'Concurrent')
    const impl = resourceOf(F, 'Pool.make', resource)
    if (impl !== resource) return impl as unknown as Resource<F, never>
    const error = badOptions(options)
    if (error) return lift(F, F.throwError(error))
    const plan = planOf(F, impl, options)
    // The pool's fibers are children of one that is made for that alone. So they keep the context of this moment,
    // whatever the fiber that holds the pool enters later.
    const creating = F.wait<PoolState<F, A>>((waiter, own) =>
      waiter.resume(Outcome.completed(new PoolState(plan, own))),
    )
    const opening = F.chain(F.fork(creating), (parent) => parent.join)
    const closing = (state: PoolState<F, A>): Kind<F, void> =>
      F.wait((waiter) => (state.close(waiter), { cancel: () => undefined, waitsOn: 'Pool.close', wants: state }))
    return make(F, opening, closing).chain((state) => {
      const pool = poolOf(F, state)
      // The first member shows that opening works, and sets off the others.
      const first = plan.min > 0 ? pool.use(() => F.unit) : F.unit
      return lift(F, F.as(first, pool))
    })
  },
}
