import type { Async } from '@polyfx/async'
import { guards, type Kind, requireInstance } from '@polyfx/functor'
import { expected, openOptionsError, optional, valueThat } from '@polyfx/kernel'
import type { Raise } from '@polyfx/std'
import * as Context from 'effect/Context'
import * as Effect from 'effect/Effect'
import { awaitEffect, surrounding } from './start-effect'

/** What `fromEffect` and its kin take to keep the types of an Effect. */
export interface FromEffectOptions<F, E, R> {
  /** Raises the Effect's typed error, which is otherwise a plain failure. A defect is a failure either way. */
  readonly raise?: Raise<F, E> | undefined
  /** The services that the Effect needs, as `toEffect` hands them out. They override those of the surroundings. */
  readonly services?: Context.Context<R> | undefined
}

/** The error for what is no Effect. */
export const badEffect = (where: string, effect: unknown): Error | undefined =>
  Effect.isEffect(effect) ? undefined : expected(where, 'an Effect of effect 4', effect)

/** The error for what is no `FromEffectOptions`. */
export function badOptions(where: string, options: unknown): Error | undefined {
  if (Context.isContext(options)) return expected(where, 'options like { raise, services }', options)
  return openOptionsError(where, options, {
    raise: optional(valueThat('a Raise', (raise) => typeof raise === 'function')),
    services: optional(valueThat('a Context', Context.isContext)),
  })
}

/**
 * Runs an Effect, with the services and the span of the surrounding `toEffect` if there is one. Its error or defect is
 * the failure, unless `raise` takes the error; further errors are reported. A cancel interrupts it, and waits for its
 * finalizers. If it interrupts itself, that is a `CancelledError`.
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
  const problem = badEffect('fromEffect', effect) ?? badOptions('fromEffect', options)
  if (problem) return guards(F).reject(problem)
  // The signatures above see to it that `services` holds what is needed.
  return awaitEffect(F, effect as Effect.Effect<A, E>, surrounding(options.services), options.raise)
}
