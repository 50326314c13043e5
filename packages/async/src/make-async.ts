import { derive, type Kind, type Primitives, requirePrimitives } from '@polyfx/functor'
import { CANCELLATION_PRIMITIVES, type MonadErrorPrimitive, Outcome } from '@polyfx/monad-error'
import type { Async } from './async'
import { callbacks } from './callbacks'
import { makeMonadDefer, type MonadDefer } from './monad-defer'
import { promises } from './promises'
import { scheduling } from './scheduling'

/** The names of the members that {@link makeAsync} and `makeConcurrent` need. */
export type AsyncPrimitive = MonadErrorPrimitive | 'uncancellable' | 'onCancel' | 'wait'

/** `reportError`, from `wait`. It is masked, as a report must not be lost to a pending cancel. */
export const reporter =
  <F>({ wait, uncancellable }: Pick<Async<F>, 'wait' | 'uncancellable'>) =>
  (error: unknown): Kind<F, void> =>
    uncancellable(() => wait((waiter, { runtime }) => waiter.resume(Outcome.completed(runtime.reportError(error)))))

/**
 * Builds an {@link Async} from the primitives of `makeBracket`, with `wait` in place of `reportError`.
 *
 * Most of the work is in `wait(register)`, which calls `register(waiter, host)`. An instance that wraps an interpreter
 * can pass `register` on to that interpreter's `wait`. Any other must supply these:
 *
 * - `waiter.resume(outcome)` ends the wait, at its first call only.
 * - On a cancel, call the `cancel` that `register` returned, and wait until `waiter` is resumed.
 * - `host.runtime` is a whole `Runtime`, such as `makeRuntime` returns.
 *
 * It throws a `TypeError` if a primitive is missing. {@link Primitives} says what else you may give. Check the result
 * with `asyncLaws`, from `polyfx/laws`.
 */
export function makeAsync<F>(given: Primitives<Async<F>, AsyncPrimitive>): Async<F> {
  requirePrimitives('makeAsync', given, ...CANCELLATION_PRIMITIVES, 'wait')
  const base = makeMonadDefer({ ...given, reportError: given.reportError ?? reporter(given) })
  return deriveAsync({ ...base, wait: given.wait }, given)
}

/** For builders: adds to `base` the rest of `Async`. */
export const deriveAsync = <F>(base: MonadDefer<F> & Pick<Async<F>, 'wait'>, given: object): Async<F> =>
  derive(derive(derive(base, given, callbacks<F>), given, promises<F>), given, scheduling<F>)
