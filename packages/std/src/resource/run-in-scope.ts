import { CancelledError } from '@polyfx/async'
import { type Fiber, ForkedFiber } from '@polyfx/concurrent'
import type { ConcurrentEffect, RunOptions } from '@polyfx/effect'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { badHandle } from '../coordination/bad-handle'
import type { Scope } from './scope'

/** Waits for the end of `fiber`, and hands it a cancel within the call. Through a finalizer that would take a turn. */
const following = <F, A>(F: ConcurrentEffect<F>, fiber: Fiber<F, A>): Kind<F, unknown> =>
  fiber instanceof ForkedFiber
    ? F.wait((waiter) => {
        fiber.listen(waiter, 'outcome')
        return { cancel: () => fiber.requestCancel(), waitsOn: 'runInScope' }
      })
    : fiber.outcome

/**
 * Runs an effect from plain code, as `F.runPromise` does, and cancels it when `scope` closes.
 *
 * Use it in a click handler or a route. If the scope cancels the effect, the Promise rejects with a
 * {@link CancelledError}, after the finalizers. If `signal` does, it rejects with the signal's reason.
 *
 * A cancel is never an unhandled rejection, so a handler may drop the Promise. A failure is one, as in an `async`
 * handler. So is the `ScopeClosedError` of a call that comes after the scope has begun to close.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { Resource, runInScope, Scope } from 'polyfx/std'
 *
 * const screen = await Resource.open(IO, Scope.make(IO))
 * const stopped = IO.later(() => console.log('upload stopped'))
 * const upload = IO.onCancel(IO.sleep(60_000), stopped)
 *
 * const button = new EventTarget()
 * button.addEventListener('click', () => void runInScope(IO, screen.value, upload))
 *
 * button.dispatchEvent(new Event('click'))
 * await screen.close() // => upload stopped
 * ```
 */
export function runInScope<F, A>(
  F: ConcurrentEffect<F>,
  scope: Scope<F>,
  fa: Kind<F, A>,
  options?: RunOptions,
): Promise<Awaited<A>> {
  const where = 'runInScope'
  requireInstance(where, F, 'ConcurrentEffect')
  let ending: Outcome<A> = Outcome.cancelled
  const program =
    badHandle(F, where, 'a Scope', scope, 'fork') ??
    guardsOf(F).badEffect(where, fa) ??
    F.bracket(
      scope.fork(fa),
      (fiber) => following(F, fiber),
      // The outcome is read here, so that a program which finishes in spite of the signal still gives its result.
      (fiber) => F.map(F.followedBy(fiber.cancel, fiber.outcome), (outcome) => (ending = outcome)),
    )
  const result: Promise<Awaited<A>> = F.runOutcome(program, options).then((outcome) => {
    if (outcome._tag === 'Failed') throw outcome.error
    if (ending._tag === 'Failed') throw ending.error
    if (ending._tag === 'Completed') return ending.value as Awaited<A>
    result.catch(() => undefined)
    throw options?.signal?.aborted ? options.signal.reason : new CancelledError(`${where}: the scope was closed`)
  })
  return result
}
