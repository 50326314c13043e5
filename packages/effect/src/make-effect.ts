import { type AsyncPrimitive, makeAsync, type Runtime } from '@polyfx/async'
import { makeConcurrent } from '@polyfx/concurrent'
import { derive, type Primitives, requirePrimitives } from '@polyfx/functor'
import { CANCELLATION_PRIMITIVES } from '@polyfx/monad-error'
import { fiberMaker, makeRuntime } from '@polyfx/runtime'
import type { ConcurrentEffect, Effect } from './effect'
import { runners } from './runners'

/** The names of the primitives of `Effect` and `ConcurrentEffect`. */
export type EffectPrimitive = AsyncPrimitive | 'unsafeFiber'

/** Builds an `Effect` that runs on `runtime`, from eight primitives. Throws a `TypeError` if one is missing. */
export function makeEffect<F>(given: Primitives<Effect<F>, EffectPrimitive>, runtime?: Partial<Runtime>): Effect<F> {
  requirePrimitives('makeEffect', given, ...CANCELLATION_PRIMITIVES, 'wait', 'unsafeFiber')
  return derive({ ...makeAsync(given), unsafeFiber: given.unsafeFiber }, given, (F) => {
    const { runAsync, unsafeRunAsync, runPromise } = runners(F, fiberMaker(F.unsafeFiber), makeRuntime(runtime))
    return { runAsync, unsafeRunAsync, runPromise }
  })
}

/** Only the runners depend on the runtime, so instances made of the same primitives share the rest. */
const derived = new WeakMap<object, unknown>()

/**
 * Builds a whole interpreter that runs on `runtime`, from eight primitives. It is cheap to call again with the
 * same `given` object, which must not change. Throws a `TypeError` if a primitive is missing.
 */
export function makeConcurrentEffect<F>(
  given: Primitives<ConcurrentEffect<F>, EffectPrimitive>,
  runtime?: Partial<Runtime>,
): ConcurrentEffect<F> {
  let base = derived.get(given) as ConcurrentEffect<F> | undefined
  if (!base) {
    requirePrimitives('makeConcurrentEffect', given, ...CANCELLATION_PRIMITIVES, 'wait', 'unsafeFiber')
    base = derive({ ...makeConcurrent(given), unsafeFiber: given.unsafeFiber }, given, (F) =>
      runners(F, fiberMaker(F.unsafeFiber), makeRuntime()),
    )
    derived.set(given, base)
  }
  const own = runners(base, fiberMaker(base.unsafeFiber), makeRuntime(runtime))
  return Object.assign(
    { ...base },
    derive({}, given, () => own),
  )
}
