import type { Concurrent } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import type { Outcome } from '@polyfx/monad-error'
import { awaited } from './parts'

/** Cancels a read. If that ends it, it ends as `instead` says. */
export type Stop = (instead: () => Outcome<unknown>) => void

/**
 * Runs `effect` on a fiber of its own, so that something besides a cancel can stop it. `arm` is given the way to, and gives
 * what disarms it again. A result that arrives in spite of the stop is kept.
 */
export const stoppable = <F>(
  F: Concurrent<F>,
  effect: Kind<F, unknown>,
  waitsOn: string,
  arm: (stop: Stop) => () => void,
): Kind<F, unknown> =>
  F.wait((waiter, supervisor) => {
    let instead: Parameters<Stop>[0] | undefined
    const resume = (outcome: Outcome<unknown>): void => {
      disarm()
      waiter.resume(instead && outcome._tag === 'Cancelled' ? instead() : outcome)
    }
    const fiber = supervisor.spawn(effect, awaited(resume))
    const disarm = arm((why) => ((instead = why), fiber.cancel()))
    return { waitsOn, cancel: () => (disarm(), (instead = undefined), fiber.cancel()) }
  })
