/*
 * Each function stands in for one member of a Semaphore. Where the user has written that member, it is run once for
 * each permit.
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

/**
 * Two fibers that each held a part of what they need would wait for ever, so those who acquire one by one take turns.
 */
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
 * Waits for `count` permits of a {@link Semaphore}, and takes them all at once, until they are released.
 *
 * Use it when one fiber takes the permits and another gives them back, with {@link releasePermits}. Otherwise
 * `withPermits` is safer. If it is cancelled, it has taken none. It fails with a `RangeError` if `count` is more than
 * the semaphore has, or is not a whole number from 0 up.
 *
 * If you have replaced the semaphore's `acquire`, as in a test double, it runs yours once for each permit.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { acquirePermits, Semaphore } from 'polyfx/std'
 *
 * const megabytes = await IO.runPromise(Semaphore.make(IO, 100))
 * await IO.runPromise(acquirePermits(IO, megabytes, 60))
 *
 * console.log(await IO.runPromise(megabytes.available)) // => 40
 * ```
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

/**
 * Takes `count` permits of a {@link Semaphore} if that needs no wait, and returns whether it did.
 *
 * It takes all or none, and none while another fiber is waiting. It fails with a `RangeError` unless `count` is a whole
 * number from 0 up. If you have replaced the semaphore's `tryAcquire`, it runs yours once for each permit.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { Semaphore, tryAcquirePermits } from 'polyfx/std'
 *
 * const seats = await IO.runPromise(Semaphore.make(IO, 5))
 * const book = (party: number) => tryAcquirePermits(IO, seats, party)
 *
 * console.log(await IO.runPromise(IO.traverse([3, 3, 2], book))) // => [ true, false, true ]
 * ```
 */
export const tryAcquirePermits = <F>(F: Async<F>, semaphore: Semaphore<F>, count: number): Kind<F, boolean> => {
  const bad = misuse('tryAcquirePermits', F, semaphore, count)
  if (bad) return bad
  const permits = permitsOf.get(semaphore.tryAcquire)
  if (!permits) return acquireEach(F, semaphore, count, semaphore.tryAcquire)
  return F.later(() => count === 0 || permits.tryAcquire(count))
}

/**
 * Gives back `count` permits that were acquired from a {@link Semaphore}, by any fiber.
 *
 * It never waits. If fewer than `count` have been acquired, it gives back none, and fails with a `RangeError`. If you
 * have replaced the semaphore's `release`, it runs yours once for each permit, so a failure can come after some have
 * been given back.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { acquirePermits, releasePermits, Semaphore } from 'polyfx/std'
 *
 * const megabytes = await IO.runPromise(Semaphore.make(IO, 100))
 * await IO.runPromise(acquirePermits(IO, megabytes, 60))
 * await IO.runPromise(releasePermits(IO, megabytes, 25)) // A part of the buffer has been written out.
 *
 * console.log(await IO.runPromise(megabytes.available)) // => 65
 * ```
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
