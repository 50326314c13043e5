/*
 * Each function stands in for one member of a Semaphore. Where the user has written that member, it is run once for each
 * permit.
 */
import type { Async } from '@polyfx/async'
import { type Kind, requireInstance } from '@polyfx/functor'
import { processWide } from '@polyfx/kernel'
import { badHandle } from './bad-handle'
import { permitsOf } from './hidden-state'
import { countError, Permits } from './permits'
import { holdingPermits, type Semaphore, takePermits } from './semaphore'

function misuse<F>(where: string, F: Async<F>, semaphore: Semaphore<F>, count: number): Kind<F, never> | undefined {
  requireInstance(where, F, 'Async')
  const error = countError(where, count)
  return badHandle(F, where, 'a Semaphore', semaphore, 'withPermits') ?? (error && F.throwError(error))
}

const releaseEach = <F>(F: Async<F>, semaphore: Semaphore<F>, count: number): Kind<F, void> =>
  F.defer(() => (count === 0 ? F.unit : F.followedBy(semaphore.release, releaseEach(F, semaphore, count - 1))))

/** Runs `acquire` until it has given `count` permits, and says whether it did. If not, it gives them back. */
const acquireEach = <F>(
  F: Async<F>,
  semaphore: Semaphore<F>,
  count: number,
  acquire: Kind<F, boolean>,
): Kind<F, boolean> =>
  F.uncancellable((poll) => {
    let held = 0
    const next = (): Kind<F, boolean> =>
      held === count ? F.of(true) : F.chain(poll(acquire), (got) => (got ? (held++, next()) : F.of(false)))
    return F.guaranteeCase(next(), () => releaseEach(F, semaphore, held < count ? held : 0))
  })

/** Two fibers that each held a part of what they need would wait for ever, so those who acquire one by one take turns. */
const turns = /* @__PURE__ */ processWide('Semaphore turns', () => new WeakMap<object, Permits>())

function acquireInTurn<F>(F: Async<F>, semaphore: Semaphore<F>, count: number): Kind<F, void> {
  const turn = turns.get(semaphore) ?? new Permits(1)
  turns.set(semaphore, turn)
  // Only `withPermits` can tell whether so many exist.
  const acquiring = F.followedBy(
    semaphore.withPermits(count, F.unit),
    acquireEach(F, semaphore, count, F.as(semaphore.acquire, true)),
  )
  return F.asUnit(holdingPermits(F, 'acquirePermits', turn, 1, acquiring))
}

/**
 * Waits for `count` permits and takes them all at once. They stay out until they are released. A cancelled one
 * holds none. More than exist is a `RangeError`.
 */
export const acquirePermits = <F>(F: Async<F>, semaphore: Semaphore<F>, count: number): Kind<F, void> => {
  const bad = misuse('acquirePermits', F, semaphore, count)
  if (bad || count === 0) return bad ?? F.unit
  const permits = permitsOf.get(semaphore.acquire)
  if (!permits) return acquireInTurn(F, semaphore, count)
  const error = permits.refusal('acquirePermits', count)
  if (error) return F.throwError(error)
  return F.map(takePermits(F, 'acquirePermits', permits, count), () => permits.keepOut(count))
}

/** Like `acquirePermits` if that needs no wait, and says whether it got them. It takes all or none. */
export const tryAcquirePermits = <F>(F: Async<F>, semaphore: Semaphore<F>, count: number): Kind<F, boolean> => {
  const bad = misuse('tryAcquirePermits', F, semaphore, count)
  if (bad) return bad
  const permits = permitsOf.get(semaphore.tryAcquire)
  if (!permits) return acquireEach(F, semaphore, count, semaphore.tryAcquire)
  return F.later(() => count === 0 || permits.tryAcquire(count))
}

/**
 * Gives back `count` acquired permits, and never waits. If fewer are out, it fails with a `RangeError`, and has given back
 * none, unless the semaphore's `release` is your own.
 */
export const releasePermits = <F>(F: Async<F>, semaphore: Semaphore<F>, count: number): Kind<F, void> => {
  const bad = misuse('releasePermits', F, semaphore, count)
  if (bad) return bad
  const permits = permitsOf.get(semaphore.release)
  if (!permits) return F.defer(() => F.uncancellable(() => releaseEach(F, semaphore, count)))
  return F.later(() => {
    if (permits.release(count)) return
    throw new RangeError(`releasePermits: asked to give back ${count}, with only ${permits.acquired} acquired`)
  })
}
