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
 * Makes an Effect, of the `effect` package, that runs a polyfx effect.
 *
 * Given `fa`, any failure is the Effect's error, of the type `unknown`. To have types, give a function of a `raise` and
 * the services instead. An interrupt cancels the work, and waits for its finalizers.
 *
 * - It runs on the Clock, the Random and the scheduler of the fiber that calls it, so a `TestClock` drives `sleep`,
 *   `timeout` and `retry`. A busy program gives way after `MaxOpsBeforeYield` steps. Only `reportError` and `traces`
 *   come from `F`.
 * - An interrupted Effect has no result, even if its work finished anyway, and a failure then goes to `reportError`. So
 *   `Effect.timeout(toEffect(F, queue.take), ms)` can lose an item. Keep the timeout, and each acquire with its
 *   release, on one side of the bridge.
 * - A fiber of `F.fork` outlives the Effect, unlike one of `Effect.forkChild`. Fork in a polyfx `Scope` to end it
 *   sooner.
 * - Locals, `AsyncLocalStorage` stores and OpenTelemetry's active span cross in both directions. But `Effect.withSpan`
 *   takes its parent from Effect's own context, so a polyfx `span` does not come between two of Effect's.
 *
 * It throws a `TypeError` if `F` is no {@link ConcurrentEffect}. If `fa` is neither an effect nor a function, that
 * error is a defect.
 *
 * `polyfx/effect-ts` needs `effect` 4, and throws as it loads if yours is older. That is only an ES module, so
 * `require` works from Node 20.19 and 22.12. Jest needs ES module tests under `--experimental-vm-modules`, or a
 * transform for `node_modules/effect`.
 *
 * @example
 * ```ts
 * import * as Effect from 'effect/Effect'
 * import { toEffect } from 'polyfx/effect-ts'
 * import { IO } from 'polyfx/io'
 *
 * const closed = IO.later(() => console.log('file closed'))
 * const report = toEffect(IO, IO.guarantee(IO.sleep(60_000), closed))
 *
 * const result = await Effect.runPromise(Effect.timeoutOption(report, 10)) // => file closed
 * console.log(result._tag) // => None
 * ```
 */
export function toEffect<F, A>(F: ConcurrentEffect<F>, fa: Kind<F, A>): Effect.Effect<A, unknown>
/**
 * The same, with a typed error and services.
 *
 * What `program` raises is the Effect's error, and any other failure is a defect. Write the types of `raise` and
 * `services`, which become the Effect's own. Hand both on to `fromEffect`.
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
