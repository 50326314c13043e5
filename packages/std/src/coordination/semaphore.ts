import type { Async } from '@polyfx/async'
import { guards, type Kind } from '@polyfx/functor'
import { requireInstance } from '../require-instance'
import { countError } from './misuse'
import { Permits } from './permits'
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

function create<F>(F: Async<F>, total: number): Semaphore<F> {
  const { unit, map, chain, defer, later, throwError, uncancellable, guarantee } = F
  const { badEffect } = guards(F)
  const permits = new Permits(total)
  /** The permits that `release` may give back. Those of `withPermits` are not among them. */
  let acquired = 0

  const take = (count: number): Kind<F, void> =>
    defer(() => (permits.tryTake(count) ? unit : waitInLine(F, (waiter) => permits.join(waiter, count))))

  const tooMany = (where: string, count: number): Error | undefined =>
    count > total
      ? new RangeError(`${where}: asked for ${count} of ${total} permits, so it would wait forever`)
      : undefined

  const holding = <A>(where: string, count: number, fa: Kind<F, A>): Kind<F, A> => {
    const error = countError(where, 'the number of permits', count, 0) ?? tooMany(where, count)
    if (error) return throwError(error)
    if (count === 0) return badEffect(where, fa) ?? fa
    const giveBack = later(() => permits.give(count))
    return (
      badEffect(where, fa) ?? uncancellable((poll) => chain(poll(take(count)), () => guarantee(poll(fa), giveBack)))
    )
  }

  const noPermits = tooMany('Semaphore.acquire', 1)
  return {
    withPermit: (fa) => holding('Semaphore.withPermit', 1, fa),
    withPermits: (count, fa) => holding('Semaphore.withPermits', count, fa),
    acquire: noPermits ? throwError(noPermits) : map(take(1), () => void acquired++),
    tryAcquire: later(() => {
      const taken = permits.tryTake(1)
      if (taken) acquired++
      return taken
    }),
    release: later(() => {
      if (acquired === 0) throw new RangeError('Semaphore.release: no permit is out. Release once for each acquire.')
      acquired--
      permits.give(1)
    }),
    available: later(() => permits.free),
  }
}

/** Makes a `Semaphore`. */
export const Semaphore: {
  /** Each run makes a new one with all its permits free. A negative or fractional count fails with a `RangeError`. */
  readonly make: <F>(F: Async<F>, permits: number) => Kind<F, Semaphore<F>>
} = {
  make: (F, permits) => {
    requireInstance('Semaphore.make', F, 'Async')
    const error = countError('Semaphore.make', 'the number of permits', permits, 0)
    return error ? F.throwError(error) : F.later(() => create(F, permits))
  },
}
