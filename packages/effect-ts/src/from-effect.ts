import type { Async, Canceller, Runtime, Waiter } from '@polyfx/async'
import { guards, type Kind, requireInstance } from '@polyfx/functor'
import { expected, openOptionsError, optional, valueThat } from '@polyfx/kernel'
import { left, right } from '@polyfx/monad'
import { Outcome } from '@polyfx/monad-error'
import type { Raise } from '@polyfx/std'
import type { Cause } from 'effect/Cause'
import type { Either } from 'fp-ts/Either'
import { withLocals } from './locals'
import { servicesOf } from './services'
import * as Context from 'effect/Context'
import * as Effect from 'effect/Effect'

/** What `fromEffect` takes to keep the types of an Effect. */
export interface FromEffectOptions<F, E, R> {
  /** Raises the Effect's typed error, which is otherwise a plain failure. A defect is a failure either way. */
  readonly raise?: Raise<F, E> | undefined
  /** The services that the Effect needs, as `toEffect` hands them out. They override those of the surroundings. */
  readonly services?: Context.Context<R> | undefined
}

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

function start<A, E>(
  effect: Effect.Effect<A, E>,
  services: Context.Context<never> | undefined,
  waiter: Waiter<Either<E, A>>,
  runtime: Runtime,
): Canceller {
  const surrounding = servicesOf(runtime)
  const fiber = Effect.runForkWith(withLocals(services ? Context.merge(surrounding, services) : surrounding))(effect)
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

function misuse(effect: unknown, options: unknown): Error | undefined {
  if (!Effect.isEffect(effect)) return expected('fromEffect', 'an Effect of effect 4', effect)
  if (Context.isContext(options)) return expected('fromEffect', 'options like { raise, services }', options)
  return openOptionsError('fromEffect', options, {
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
  const problem = misuse(effect, options)
  if (problem) return guards(F).reject(problem)
  const { raise = F.throwError, services } = options
  // The signatures above see to it that `services` holds what is needed.
  const supplied = effect as Effect.Effect<A, E>
  const running = F.wait<Either<E, A>>((waiter, { runtime }) => start(supplied, services, waiter, runtime))
  // Masked, so that a result which arrives in spite of a cancel is kept.
  return F.uncancellable((poll) =>
    F.chain(poll(running), (result) => (result._tag === 'Left' ? raise(result.left) : F.of(result.right))),
  )
}
