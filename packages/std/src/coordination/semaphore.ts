import type { Async } from '@polyfx/async'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { currentFiber } from '@polyfx/runtime'
import { permitsOf } from './hidden-state'
import { countError, Holding, Permits } from './permits'
import { waitInLine } from './ticket'

/** A fixed number of permits, which limits how many fibers do something at once. It serves them in order of arrival. */
export interface Semaphore<F> {
  /** Waits for a permit and runs `fa`. Both can be cancelled. The permit returns however `fa` ends. */
  readonly withPermit: <A>(fa: Kind<F, A>) => Kind<F, A>
  /** Like `withPermit`, and takes `count` permits at once. More than exist is a `RangeError`. */
  readonly withPermits: <A>(count: number, fa: Kind<F, A>) => Kind<F, A>
  /** Waits for a permit, which stays out until a `release`. A cancelled acquire holds none. */
  readonly acquire: Kind<F, void>
  /** Like `acquire` if that needs no wait, and says whether it got a permit. Never fails. */
  readonly tryAcquire: Kind<F, boolean>
  /** Gives back a permit that was acquired, by any fiber. Fails with a `RangeError` if none is out. Never waits. */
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
  /** Each run makes a new one with all its permits free. A negative or fractional count fails with a `RangeError`. */
  readonly make: <F>(F: Async<F>, permits: number) => Kind<F, Semaphore<F>>
} = {
  make: (F, permits) => {
    requireInstance('Semaphore.make', F, 'Async')
    const error = countError('Semaphore.make', permits)
    return error ? F.throwError(error) : F.later(() => create(F, permits))
  },
}
