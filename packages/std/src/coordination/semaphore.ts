import type { Async } from '@polyfx/async'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { currentFiber } from '@polyfx/runtime'
import { permitsOf } from './hidden-state'
import { countError, Holding, Permits } from './permits'
import { waitInLine } from './ticket'

/**
 * Limits how many fibers do something at once, by lending out a fixed number of permits.
 *
 * A semaphore with one permit is a lock. Waiters are served in order of arrival, and one that is cancelled leaves the
 * line. The members work when destructured.
 *
 * Prefer `withPermit`, which cannot lose its permit, to `acquire` and `release`. To hold several permits by hand, use
 * `acquirePermits`, `tryAcquirePermits` and `releasePermits`.
 *
 * A waiter that is cancelled leaves the line in constant time, as in the other structures.
 *
 * @example
 * ```ts
 * import { fn } from 'polyfx'
 * import { IO } from 'polyfx/io'
 * import { Semaphore } from 'polyfx/std'
 *
 * const write = fn(IO, function* write($, name: string) {
 *   console.log(name, 'begins')
 *   yield* $(IO.sleep(10))
 *   console.log(name, 'ends')
 * })
 *
 * const lock = await IO.runPromise(Semaphore.make(IO, 1))
 * await IO.runPromise(IO.parTraverse(['a', 'b'], (name) => lock.withPermit(write(name))))
 * // => a begins
 * // => a ends
 * // => b begins
 * // => b ends
 * ```
 */
export interface Semaphore<F> {
  /**
   * Waits for a permit, runs `fa`, and gives the permit back however `fa` ends. Both the wait and `fa` can be
   * cancelled.
   *
   * A nested `withPermit` needs a second permit, so inside a lock it waits for ever.
   */
  readonly withPermit: <A>(fa: Kind<F, A>) => Kind<F, A>
  /**
   * Like `withPermit`, with `count` permits that are taken all at once.
   *
   * Later requests wait behind it, even if they are smaller. It fails with a `RangeError` if `count` is more than the
   * semaphore has, or is not a whole number from 0 up.
   */
  readonly withPermits: <A>(count: number, fa: Kind<F, A>) => Kind<F, A>
  /**
   * Waits for a permit and takes it, until some fiber runs `release`. A cancelled `acquire` has taken none.
   *
   * A cancel can come between `acquire` and your next step, and then the permit is lost. To prevent that, use
   * `withPermit`, or pair it with `release` in `Resource.cancellable`. On a semaphore of 0 permits it fails with a
   * `RangeError`.
   */
  readonly acquire: Kind<F, void>
  /** Takes a permit if one is free and nobody is waiting, and returns whether it did. Never fails or waits. */
  readonly tryAcquire: Kind<F, boolean>
  /**
   * Gives back one permit from `acquire` or `tryAcquire`, which any fiber may have taken. Fails with a `RangeError` if
   * there is no such permit to give back. Never waits.
   */
  readonly release: Kind<F, void>
  /** How many permits are free. Never fails or waits. */
  readonly available: Kind<F, number>
}

/** Waits for `count` permits, under the name `where`. No cancel point follows. */
export const takePermits = <F>(F: Async<F>, where: string, permits: Permits, count: number): Kind<F, void> =>
  F.defer(() => (permits.tryTake(count) ? F.unit : waitInLine(F, (waiter) => permits.join(waiter, count, where))))

const newHolding = (): Holding => new Holding(currentFiber())

/**
 * Runs `fa` with `count` permits held. They are taken in the bracket's use, so that the wait can be cancelled. The
 * holder notes what to give back in the same step.
 */
export const holdingPermits = <F, A>(
  F: Async<F>,
  where: string,
  permits: Permits,
  count: number,
  fa: Kind<F, A>,
): Kind<F, A> => {
  const use = (holder: Holding): Kind<F, A> => {
    permits.holdings.add(holder)
    holder.tookAtOnce = permits.tryTake(count)
    if (holder.tookAtOnce) return fa
    return F.chain(
      F.wait<void>((waiter) => (holder.ticket = permits.join(waiter, count, where))),
      () => fa,
    )
  }
  const release = (holder: Holding): Kind<F, void> => {
    holder.leave()
    if (holder.tookAtOnce) permits.give(count)
    holder.ticket?.forfeit()
    return F.unit
  }
  return F.bracketCase(F.map(F.unit, newHolding), use, release)
}

function create<F>(F: Async<F>, total: number): Semaphore<F> {
  const { map, later, throwError } = F
  const { badEffect } = guardsOf(F)
  const permits = new Permits(total)

  const holding = <A>(where: string, count: number, fa: Kind<F, A>): Kind<F, A> => {
    const error = permits.refusal(where, count)
    if (error) return throwError(error)
    return badEffect(where, fa) ?? (count === 0 ? fa : holdingPermits(F, where, permits, count, fa))
  }

  const where = 'Semaphore.acquire'
  const semaphore: Semaphore<F> = {
    withPermit: (fa) => holding('Semaphore.withPermit', 1, fa),
    withPermits: (count, fa) => holding('Semaphore.withPermits', count, fa),
    acquire:
      total === 0
        ? F.defer(() => throwError(permits.refusal(where, 1)))
        : map(takePermits(F, where, permits, 1), () => permits.keepOut(1)),
    tryAcquire: later(() => permits.tryAcquire(1)),
    release: later(() => {
      if (!permits.release(1))
        throw new RangeError('Semaphore.release: no permit is out. Release once for each acquire.')
    }),
    available: later(() => permits.free),
  }
  for (const member of [semaphore.acquire, semaphore.tryAcquire, semaphore.release]) permitsOf.set(member, permits)
  return semaphore
}

/** Makes a `Semaphore`. */
export const Semaphore: {
  /**
   * An effect that makes a new `Semaphore` with all its permits free, each time it is run. It fails with a `RangeError`
   * unless `permits` is a whole number from 0 up.
   */
  readonly make: <F>(F: Async<F>, permits: number) => Kind<F, Semaphore<F>>
} = {
  make: (F, permits) => {
    requireInstance('Semaphore.make', F, 'Async')
    const error = countError('Semaphore.make', permits)
    return error ? F.throwError(error) : F.later(() => create(F, permits))
  },
}
