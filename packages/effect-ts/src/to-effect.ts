import type { ConcurrentEffect } from '@polyfx/effect'
import { guards, type Kind, requireInstance } from '@polyfx/functor'
import type { Outcome } from '@polyfx/monad-error'
import { type Raise, withRaise } from '@polyfx/std'
import type { Context } from 'effect/Context'
import * as Effect from 'effect/Effect'
import type { Fiber } from 'effect/Fiber'
import { BridgedRun } from './bridged-run'

type Program<F, A, R = never> = (raise: Raise<F, unknown>, services: Context<R>) => Kind<F, A>

/** One run of `fa` for `fiber`. Effect takes no result after an interrupt, so a failure then is reported. */
function run<F, A, B, E>(
  F: ConcurrentEffect<F>,
  fiber: Fiber<unknown, unknown>,
  fa: Kind<F, A>,
  onValue: (a: A) => Effect.Effect<B, E>,
  onFailure: (error: unknown) => Effect.Effect<never, E>,
): Effect.Effect<B, E> {
  return Effect.callback((resume) => {
    const run = new BridgedRun(F, fiber, fa, (ending) => {
      if (ending._tag === 'Completed') resume(onValue(ending.value))
      else resume(ending._tag === 'Failed' ? onFailure(ending.error) : Effect.interrupt)
    })
    const report = (ending: Outcome<A>): void => {
      if (ending._tag === 'Failed') run.runtime.reportError(ending.error)
    }
    run.start()
    return Effect.map(run.stop(), report)
  })
}

/**
 * An Effect that runs `fa` on the calling fiber's Clock, Random and scheduler. A failure is its error. An interrupt
 * cancels `fa` and waits for its finalizers; Effect then takes no result, and a failure is reported.
 */
export function toEffect<F, A>(F: ConcurrentEffect<F>, fa: Kind<F, A>): Effect.Effect<A, unknown>
/**
 * The same, with types. What `program` raises is the Effect's error, and any other failure is a defect. The type of
 * `services` says what the Effect needs. An interrupt cancels it and waits for its finalizers.
 */
export function toEffect<F, A, E = never, R = never>(
  F: ConcurrentEffect<F>,
  program: (raise: Raise<F, E>, services: Context<R>) => Kind<F, A>,
): Effect.Effect<A, E, R>
export function toEffect<F, A, R>(
  F: ConcurrentEffect<F>,
  given: Kind<F, A> | Program<F, A, R>,
): Effect.Effect<A, unknown> {
  requireInstance('toEffect', F, 'ConcurrentEffect')
  if (F.isEffect(given))
    return Effect.withFiber((fiber) => run(F, fiber, given as Kind<F, A>, Effect.succeed, Effect.fail))
  const { badEffect, returned } = guards(F)
  const misuse = typeof given === 'function' ? undefined : badEffect('toEffect', given)
  const program = given as Program<F, A>
  return Effect.withFiber((fiber) => {
    const { context } = fiber
    const fa =
      misuse ?? withRaise(F, (raise: Raise<F, unknown>) => returned('toEffect', program, program(raise, context)))
    return run(F, fiber, fa, (e) => (e._tag === 'Left' ? Effect.fail(e.left) : Effect.succeed(e.right)), Effect.die)
  })
}
