import type { Async, Canceller, Runtime, Waiter } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import { left, right } from '@polyfx/monad'
import { Outcome } from '@polyfx/monad-error'
import type { Cause } from 'effect/Cause'
import * as Context from 'effect/Context'
import * as Effect from 'effect/Effect'
import type { Either } from 'fp-ts/Either'
import { withLocals } from './locals'
import { servicesOf } from './services'

/** What a cause comes to: its first error, with a typed one as a `Left`. The others are reported. */
function outcomeOf<E>(cause: Cause<E>, asked: boolean, runtime: Runtime): Outcome<Either<E, never>> {
  const errors = cause.reasons.filter((reason) => reason._tag !== 'Interrupt')
  const values = errors.map((reason) => (reason._tag === 'Fail' ? reason.error : reason.defect))
  const others = new Set(values)
  const cancelled = errors.length === 0 || (asked && errors.length < cause.reasons.length)
  if (!cancelled) others.delete(values[0])
  for (const error of others) runtime.reportError(error)
  if (cancelled) return Outcome.cancelled
  return errors[0]?._tag === 'Fail' ? Outcome.completed(left(errors[0].error)) : Outcome.failed(values[0])
}

/** What an Effect runs with, given the runtime of the run that starts it. */
export type Services = (runtime: Runtime) => Context.Context<never>

/** The services of the surroundings, which those that are `given` override. */
export const surrounding = (given: Context.Context<never> | undefined): Services =>
  given ? (runtime) => Context.merge(servicesOf(runtime), given) : servicesOf

/** Forks `effect`, and tells `waiter` how it ends. */
export function startEffect<A, E>(
  effect: Effect.Effect<A, E>,
  services: Services,
  waiter: Waiter<Either<E, A>>,
  runtime: Runtime,
): Canceller {
  const fiber = Effect.runForkWith(withLocals(services(runtime)))(effect)
  let asked = false
  fiber.addObserver((exit) =>
    waiter.resume(
      exit._tag === 'Success' ? Outcome.completed(right(exit.value)) : outcomeOf(exit.cause, asked, runtime),
    ),
  )
  return {
    waitsOn: 'fromEffect',
    cancel: () => {
      asked = true
      fiber.interruptUnsafe()
    },
  }
}

/** The `Right` of `running`, or what `onError` makes of its `Left`. It is masked, so a pending cancel drops neither. */
export const unwrapped = <F, A, E>(
  F: Async<F>,
  running: Kind<F, Either<E, A>>,
  onError: (error: E) => Kind<F, never> = F.throwError,
): Kind<F, A> =>
  F.uncancellable((poll) =>
    F.chain(poll(running), (result) => (result._tag === 'Left' ? onError(result.left) : F.of(result.right))),
  )

/** `fromEffect`, with no checks. */
export const awaitEffect = <F, A, E>(
  F: Async<F>,
  effect: Effect.Effect<A, E>,
  services: Services,
  onError?: (error: E) => Kind<F, never>,
): Kind<F, A> =>
  unwrapped(
    F,
    F.wait<Either<E, A>>((waiter, { runtime }) => startEffect(effect, services, waiter, runtime)),
    onError,
  )
