import type { Async } from '@polyfx/async'
import { guards, type Kind, requireInstance } from '@polyfx/functor'
import { expected, openOptionsError, optional, valueThat } from '@polyfx/kernel'
import type { Raise } from '@polyfx/std'
import * as Context from 'effect/Context'
import * as Effect from 'effect/Effect'
import { awaitEffect, surrounding } from './start-effect'

/** The options of {@link fromEffect}, `streamFromEffect` and `resourceFromEffect`, which keep an Effect's types. */
export interface FromEffectOptions<F, E, R> {
  /** Raises the Effect's typed error, which is otherwise a plain failure. A defect is a failure either way. */
  readonly raise?: Raise<F, E> | undefined
  /**
   * The services that the Effect needs: any Context that holds them, such as the one that `toEffect` hands out.
   *
   * An Effect that needs some compiles only with this. They override those of a surrounding `toEffect`.
   */
  readonly services?: Context.Context<R> | undefined
}

/** The error for what is no Effect. */
export const badEffect = (where: string, effect: unknown): Error | undefined =>
  Effect.isEffect(effect) ? undefined : expected(where, 'an Effect of effect 4', effect)

/** The error for what is no `FromEffectOptions`. */
export function fromEffectOptionsError(where: string, options: unknown): Error | undefined {
  if (Context.isContext(options)) return expected(where, 'options like { raise, services }', options)
  return openOptionsError(where, options, {
    raise: optional(valueThat('a Raise', (raise) => typeof raise === 'function')),
    services: optional(valueThat('a Context', Context.isContext)),
  })
}

/**
 * Makes a polyfx effect of an Effect, of the `effect` package.
 *
 * The Effect's error is a failure, or is raised with its type if you give `options.raise`. A defect is a failure either
 * way. A cancel interrupts it, and waits for its finalizers.
 *
 * - Of several errors in a cause, the first is the failure, and the rest go to `reportError`.
 * - An Effect that interrupts itself fails with a `CancelledError`.
 * - Inside a `toEffect`, also in a fork, it runs with the services and the span that the `toEffect` had. Outside one it
 *   runs on the runtime of the run, so a test's virtual time drives `Effect.sleep`.
 *
 * It throws a `TypeError` if `F` is no {@link Async}. Any other bad argument fails the run.
 *
 * @example
 * ```ts
 * import * as Effect from 'effect/Effect'
 * import { fromEffect } from 'polyfx/effect-ts'
 * import { IO, type URI } from 'polyfx/io'
 * import { type Raise, withRaise } from 'polyfx/std'
 *
 * const reserve = (left: number): Effect.Effect<string, 'sold out'> =>
 *   left > 0 ? Effect.succeed('reserved') : Effect.fail('sold out')
 *
 * const order = withRaise(IO, (raise: Raise<URI, 'sold out'>) => fromEffect(IO, reserve(0), { raise }))
 *
 * console.log(await IO.runPromise(order)) // => { _tag: 'Left', left: 'sold out' }
 * ```
 */
export function fromEffect<F, A, E>(
  F: Async<F>,
  effect: Effect.Effect<A, E>,
  options?: FromEffectOptions<F, NoInfer<E>, never>,
): Kind<F, A>
/** The same for an Effect that needs services, which must then be given. */
export function fromEffect<F, A, E, R>(
  F: Async<F>,
  effect: Effect.Effect<A, E, R>,
  options: FromEffectOptions<F, NoInfer<E>, NoInfer<R>> & { readonly services: object },
): Kind<F, A>
export function fromEffect<F, A, E, R>(
  F: Async<F>,
  effect: Effect.Effect<A, E, R>,
  options: FromEffectOptions<F, E, never> = {},
): Kind<F, A> {
  requireInstance('fromEffect', F, 'Async')
  const problem = badEffect('fromEffect', effect) ?? fromEffectOptionsError('fromEffect', options)
  if (problem) return guards(F).reject(problem)
  // The signatures above see to it that `services` holds what is needed.
  return awaitEffect(F, effect as Effect.Effect<A, E>, surrounding(options.services), options.raise)
}
