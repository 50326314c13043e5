import { type AsyncPrimitive, makeAsync, type Runtime } from '@polyfx/async'
import { makeConcurrent } from '@polyfx/concurrent'
import { derive, type Primitives, requirePrimitives } from '@polyfx/functor'
import { CANCELLATION_PRIMITIVES } from '@polyfx/monad-error'
import { fiberMaker, makeRuntime } from '@polyfx/runtime'
import type { ConcurrentEffect, Effect } from './effect'
import { runners } from './runners'

/** The names of the members that {@link makeEffect} and {@link makeConcurrentEffect} need. */
export type EffectPrimitive = AsyncPrimitive | 'unsafeFiber'

/**
 * Builds an {@link Effect} from the same primitives and runtime as {@link makeConcurrentEffect}.
 *
 * It throws a `TypeError` if a primitive is missing, or on a bad member of `runtime`. Check the result with
 * `effectLaws`, from `polyfx/laws`.
 */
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
 * Builds a whole interpreter from a `URI` and eight primitives.
 *
 * It derives forks, races, timeouts, brackets, timers and the ways to run. {@link Primitives} says what else you may
 * give, and `runtime` is completed as in {@link makeRuntime}. It throws a `TypeError` if a primitive is missing, or on
 * a bad member of `runtime`. It is cheap to call again with the same `given` object, which must not change.
 *
 * Building an effect must run nothing, a throw in a user's function must become a failure, and no nesting of effects
 * may grow the stack. Below, a mask is a region of `uncancellable`, and a fiber is cancelled when a cancel has been
 * requested and it is under no mask.
 *
 * - `of` and `throwError` end at once, even in a cancelled fiber.
 * - `chain(fa, f)`, after a success, ends as cancelled if the fiber is. Otherwise it goes on with `f`.
 * - `handleErrorWith(fa, f)` calls `f` after a failure. In a cancelled fiber, it runs the result only if that is a
 *   plain `of` or `throwError`.
 * - `uncancellable(body)` runs `body(poll)` under a new mask. `poll` lifts that mask if it is the innermost, and
 *   otherwise does nothing.
 * - `onCancel(fa, finalizer)`, if `fa` ends as cancelled, runs `finalizer` under a mask, hands its failure to
 *   `run.runtime.reportError`, and ends as cancelled.
 * - `wait(register)` ends as cancelled if the fiber is. Otherwise it calls `run.startWait`, and ends with the outcome
 *   of that wait.
 * - `unsafeFiber(fa, run, onExit)` makes a fiber that has not started: see `MakeFiber` and `Run`.
 *
 * Check the result with `concurrentEffectLaws`, from `polyfx/laws`. The repository's `examples/interpreter` writes all
 * eight in under 200 lines. The example here borrows those of `IO`, and changes one.
 *
 * @example
 * ```ts
 * import { makeConcurrentEffect } from 'polyfx'
 * import { IO, URI } from 'polyfx/io'
 *
 * const { isEffect, of, throwError, chain, handleErrorWith, uncancellable, onCancel, unsafeFiber } = IO
 * const borrowed = { isEffect, of, throwError, chain, handleErrorWith, uncancellable, onCancel, unsafeFiber }
 *
 * const F = makeConcurrentEffect<URI>({
 *   ...borrowed,
 *   URI,
 *   wait: (register) =>
 *     IO.wait((waiter, host) => {
 *       const canceller = register(waiter, host)
 *       if (canceller) console.log('waits on', canceller.waitsOn)
 *       return canceller
 *     }),
 * })
 *
 * // Both `timeout` and `sleep` are derived from that `wait`.
 * await F.runPromise(F.timeout(F.sleep(1), 60_000))
 * // => waits on timeout
 * // => waits on sleep
 * ```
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
