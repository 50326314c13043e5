import type { Concurrent } from '@polyfx/concurrent'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { Outcome, type Poll } from '@polyfx/monad-error'
import { waitInLine } from '../coordination/ticket'
import { cancellable, lift, make } from '../resource/constructors'
import type { Resource } from '../resource/resource'
import { resourceOf } from '../resource/resource-impl'
import { poolOptionsError, type Member, planOf, type PoolOptions } from './pool-plan'
import { PoolState } from './pool-state'

/**
 * Keeps a few things that are costly to open, such as connections, and lends each to one fiber at a time.
 *
 * Those things are its members. Give `Pool.make` a {@link Resource} that opens and closes one. The pool opens them on
 * demand, up to `max`, and borrowers wait in order of arrival. Its methods work when destructured, and a test may
 * implement this interface itself.
 *
 * - A cancelled request can leave its connection in the middle of a transaction. Give the pool a `reset`, which runs
 *   before such a member is lent again.
 * - Run a query with `cooperative`. A cancel does not wait for the Promise of `F.effect`, so the member would go back
 *   to the pool while its query still runs.
 * - A fiber that holds a member and asks again needs a second one. If `max` fibers do that, they wait for ever.
 * - In a service, set `stuckMs`, so that an open or a close that hangs cannot keep its place in the pool. For a
 *   database, `{ max: 10, reset, graceMs: 1000, stuckMs: 15_000 }` is a sound start. See {@link PoolOptions}.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { Pool, Resource } from 'polyfx/std'
 *
 * let opened = 0
 * const connect = IO.later(() => `connection ${++opened}`)
 * const connection = Resource.make(IO, connect, (name) => IO.later(() => console.log('closed', name)))
 *
 * const program = IO.fx(function* ($) {
 *   const pool = yield* Pool.make(IO, connection, { max: 1 }).hold($)
 *   const query = (sql: string) => pool.use((name) => IO.later(() => console.log(sql, 'on', name)))
 *   yield* $(IO.parTraverse(['SELECT 1', 'SELECT 2'], query))
 * })
 *
 * await IO.runPromise(program)
 * // => SELECT 1 on connection 1
 * // => SELECT 2 on connection 1
 * // => closed connection 1
 * ```
 */
export interface Pool<F, A> {
  /**
   * A Resource that borrows a member: `yield* pool.get.hold($)` keeps one until the block ends.
   *
   * If none is free, it waits in line, and takes the first that is ready, whether that is new or has come back. A
   * cancel ends the wait at once, with nothing borrowed. It fails with the error of an open that failed, or with a
   * `PoolClosedError`.
   */
  readonly get: Resource<F, A>
  /**
   * Borrows a member as `get` does, and runs the effect that `f` returns. The member goes back to the pool however that
   * ends. Unless it succeeded, `reset` runs first.
   */
  readonly use: <B>(f: (member: A) => Kind<F, B>) => Kind<F, B>
  /** Marks `member` as broken: it is never lent again, and is closed as soon as nobody has it. Never fails or waits. */
  readonly invalidate: (member: A) => Kind<F, void>
  /** Counts the members and the waiting borrowers at this moment. Never fails or waits. */
  readonly stats: Kind<F, PoolStats>
}

/**
 * The counts of a pool's members, by what they are doing, and of the borrowers that wait.
 *
 * `idle`, `busy`, `opening` and `closing` add up to at most `max`. A pool from `Pool.make` always has `opening` and
 * `closing`, but they are not enumerable while they are 0. So read them by name: a log, a spread or a comparison leaves
 * them out then.
 */
export interface PoolStats {
  /** Members that are free. */
  readonly idle: number
  /** Members that are lent out, or being checked or reset. */
  readonly busy: number
  /** Fibers that wait for a member. */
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

/** Makes a `Pool`. */
export const Pool: {
  /**
   * A Resource of a pool, each of whose members is acquired from `resource`. A bad or unknown option makes the
   * acquiring fail with an error that names it.
   *
   * Its release fails the waiting borrowers with a `PoolClosedError`, waits for the members that are lent out, and
   * closes all. It fails if one of those closes does. An earlier close that fails goes to `reportError`.
   *
   * - Members are opened and closed by the pool's own fibers, which do not see a borrower's `Local`s. A member's
   *   release is always told `Completed`.
   * - If an open fails, its place is free again, and the first borrower in line fails with the error. If no borrower
   *   needs that member, the error goes to `reportError`.
   * - If a member has a `Resource.linked` fiber that fails, the error goes to `reportError`, and the member is
   *   invalidated.
   * - After a failed open, or such a failure in a member's first second, the pool stops topping itself up to `min`. It
   *   tries again when a borrower needs a member.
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
    const error = poolOptionsError(options)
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
