import type { Async, Canceller, EffectContext, Waiter } from '@polyfx/async'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'

/** Whether `error` is how a Promise says that it has obeyed `signal`. Node wraps the reason in an error of its own. */
function isAbort(error: unknown, signal: AbortSignal): boolean {
  if (!signal.aborted) return false
  const { name, cause } = Object(error) as Partial<Error>
  return error === signal.reason || cause === signal.reason || name === 'AbortError'
}

function run<A>(start: (context: EffectContext) => PromiseLike<A>, waiter: Waiter<A>): Canceller {
  const controller = new AbortController()
  const { signal } = controller
  Promise.resolve(start({ signal })).then(
    (value) => waiter.resume(Outcome.completed(value)),
    (error: unknown) => waiter.resume(isAbort(error, signal) ? Outcome.cancelled : Outcome.failed(error)),
  )
  return { cancel: () => controller.abort(), waitsOn: 'cooperative' }
}

/**
 * Like `F.effect`, but a cancel aborts the signal and then waits for the Promise, so no lock or connection is released
 * under it. A value that arrives anyway is the result. A rejection with `signal.reason`, with that as its `cause`, or
 * with an `AbortError` accepts the cancel, and any other is a failure. A Promise that never settles holds up the cancel.
 */
export function cooperative<F, A>(F: Async<F>, start: (context: EffectContext) => PromiseLike<A>): Kind<F, A> {
  requireInstance('cooperative', F, 'Async')
  return guardsOf(F).badFunction('cooperative', start) ?? F.wait<A>((waiter) => run(start, waiter))
}
