import type { Async } from '@polyfx/async'
import { type Kind, requireInstance } from '@polyfx/functor'
import { notA } from './bad-handle'
import { stateOf } from './hidden-state'
import { countError, Permits } from './permits'
import { type Semaphore, takePermits } from './semaphore'

function checked<F, A>(
  where: string,
  F: Async<F>,
  semaphore: Semaphore<F>,
  count: number,
  build: (permits: Permits) => Kind<F, A>,
): Kind<F, A> {
  requireInstance(where, F, 'Async')
  const permits = stateOf(semaphore, Permits)
  if (!permits) return notA(F, where, 'a Semaphore that polyfx made', semaphore)
  const error = countError(where, count)
  return error ? F.throwError(error) : build(permits)
}

/**
 * Waits for `count` permits and takes them all at once. They stay out until they are released. A cancelled one
 * holds none. More than exist is a `RangeError`.
 */
export const acquirePermits = <F>(F: Async<F>, semaphore: Semaphore<F>, count: number): Kind<F, void> =>
  checked('acquirePermits', F, semaphore, count, (permits) => {
    const error = permits.refusal('acquirePermits', count)
    if (error) return F.throwError(error)
    if (count === 0) return F.unit
    return F.map(takePermits(F, 'acquirePermits', permits, count), () => void (permits.acquired += count))
  })

/** Like `acquirePermits` if that needs no wait, and says whether it got them. It takes all or none. */
export const tryAcquirePermits = <F>(F: Async<F>, semaphore: Semaphore<F>, count: number): Kind<F, boolean> =>
  checked('tryAcquirePermits', F, semaphore, count, (permits) =>
    F.later(() => count === 0 || permits.tryAcquire(count)),
  )

/** Gives back `count` acquired permits. If fewer are out, it gives none and fails with a `RangeError`. Never waits. */
export const releasePermits = <F>(F: Async<F>, semaphore: Semaphore<F>, count: number): Kind<F, void> =>
  checked('releasePermits', F, semaphore, count, (permits) =>
    F.later(() => {
      if (permits.release(count)) return
      throw new RangeError(`releasePermits: asked to give back ${count}, with only ${permits.acquired} acquired`)
    }),
  )
