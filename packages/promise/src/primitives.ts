import type { ConcurrentEffect, EffectPrimitive } from '@polyfx/effect'
import { guards, type Kind, notAnEffect, type Primitives } from '@polyfx/functor'
import { Outcome, type Poll } from '@polyfx/monad-error'
import { type Continuation, type Effect, Fiber, type Mask, type Step } from './fiber'
import { Lazy, toKind, toLazy, URI } from './lazy'

type Instance = ConcurrentEffect<URI>

const lazy = (call: (fiber: Fiber) => Step): Effect => new Lazy(call, undefined)

function ownOutcome(this: Effect): Step {
  return this.outcome
}

const settled = (outcome: Outcome<unknown>): Kind<URI, never> => toKind(new Lazy(ownOutcome, outcome))

const after = (fa: Kind<URI, unknown>, continuation: Continuation): Kind<URI, never> =>
  toKind(lazy((fiber) => fiber.andThen(toLazy(fa), continuation)))

const isEffect = (value: unknown): value is Kind<URI, unknown> => value instanceof Lazy

function checked(where: string, callback: unknown, returned: Kind<URI, unknown>): Effect {
  if (isEffect(returned)) return toLazy(returned)
  throw notAnEffect(where, URI, callback, returned)
}

/** Calls `effect` under `mask`, and puts the fiber's own mask back afterwards. */
function masked(fiber: Fiber, mask: Mask | undefined, effect: Effect): Step {
  const before = fiber.mask
  fiber.mask = mask
  return fiber.andThen(effect, (outcome) => {
    fiber.mask = before
    return outcome
  })
}

const pollOf =
  (mask: Mask): Poll<URI> =>
  (fa) =>
    badEffect('poll', fa) ??
    toKind(lazy((fiber) => (fiber.mask === mask ? masked(fiber, mask.outer, toLazy(fa)) : toLazy(fa))))

const finalized: Continuation = (outcome, fiber) => {
  if (outcome._tag === 'Failed') fiber.run.runtime.reportError(outcome.error)
  return Outcome.cancelled
}

const of: Instance['of'] = (a) => settled(Outcome.completed(a))

const map: Instance['map'] = <A, B>(fa: Kind<URI, A>, f: (a: A) => B) =>
  badEffect('map', fa) ??
  badFunction('map', f) ??
  after(fa, (outcome) => (outcome._tag === 'Completed' ? Outcome.completed(f(outcome.value as A)) : outcome))

const { badEffect, badFunction } = guards<URI>({ URI, isEffect, of, map })

const bind = <A>(f: (a: A) => Kind<URI, unknown>, a: A): Effect => lazy(() => checked('chain', f, f(a)))

/** The primitives of `PromiseK`, and `map` for speed. */
export const primitives: Primitives<Instance, EffectPrimitive> = {
  URI,
  isEffect,
  of,
  map,
  throwError: (error) => settled(Outcome.failed(error)),

  chain: <A, B>(fa: Kind<URI, A>, f: (a: A) => Kind<URI, B>) =>
    badEffect('chain', fa) ??
    badFunction('chain', f) ??
    after(fa, (outcome, fiber) => {
      if (outcome._tag !== 'Completed') return outcome
      if (fiber.isCancelled) return Outcome.cancelled
      const a = outcome.value as A
      return fiber.run.shouldYield() ? fiber.pause(bind(f, a)) : checked('chain', f, f(a))
    }),

  handleErrorWith: (fa, f) =>
    badEffect('handleErrorWith', fa) ??
    badFunction('handleErrorWith', f) ??
    after(fa, (outcome, fiber) => {
      if (outcome._tag !== 'Failed') return outcome
      const recovery = checked('handleErrorWith', f, f(outcome.error))
      if (recovery.outcome) return recovery.outcome
      if (fiber.isCancelled) return Outcome.cancelled
      return fiber.run.shouldYield() ? fiber.pause(recovery) : recovery
    }),

  uncancellable: (body) =>
    badFunction('uncancellable', body) ??
    toKind(
      lazy((fiber) => {
        const mask: Mask = { outer: fiber.mask }
        return masked(fiber, mask, checked('uncancellable', body, body(pollOf(mask))))
      }),
    ),

  onCancel: (fa, finalizer) =>
    badEffect('onCancel', fa) ??
    badEffect('onCancel', finalizer) ??
    after(fa, (outcome, fiber) =>
      outcome._tag === 'Cancelled'
        ? masked(fiber, { outer: fiber.mask }, toLazy(after(finalizer, finalized)))
        : outcome,
    ),

  wait: (register) =>
    badFunction('wait', register) ??
    toKind(lazy((fiber) => (fiber.isCancelled ? Outcome.cancelled : fiber.await(register)))),

  unsafeFiber: (fa, run, onExit) => new Fiber(toLazy(fa), run, onExit),
}
