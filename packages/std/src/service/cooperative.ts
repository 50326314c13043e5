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
 * Runs a function that returns a Promise, as `F.effect` does, but a cancel waits until the Promise has settled.
 *
 * `F.effect` aborts its `signal` and moves on, so a query that is slow to stop can still be running when its connection
 * or lock goes to someone else. `cooperative` aborts the signal too, and then what the Promise does decides:
 *
 * - If it rejects with `signal.reason`, with an error whose `cause` is that, or with an `AbortError`, the effect is
 *   cancelled.
 * - If it rejects with anything else, the effect fails with that.
 * - If it resolves anyway, the value is the result.
 * - If it never settles, the cancel waits for ever, and so does a `timeout` around it.
 *
 * @example
 * ```ts
 * import { once } from 'node:events'
 * import { IO } from 'polyfx/io'
 * import { cooperative } from 'polyfx/std'
 *
 * const upload = cooperative(IO, async ({ signal }) => {
 *   await once(signal, 'abort')
 *   console.log('upload stopped')
 *   signal.throwIfAborted()
 * })
 * const unlock = IO.later(() => console.log('unlocked'))
 *
 * const controller = new AbortController()
 * const running = IO.runOutcome(IO.guarantee(upload, unlock), { signal: controller.signal })
 * controller.abort()
 * await running
 * // => upload stopped
 * // => unlocked
 * ```
 */
export function cooperative<F, A>(F: Async<F>, start: (context: EffectContext) => PromiseLike<A>): Kind<F, A> {
  requireInstance('cooperative', F, 'Async')
  return guardsOf(F).badFunction('cooperative', start) ?? F.wait<A>((waiter) => run(start, waiter))
}
