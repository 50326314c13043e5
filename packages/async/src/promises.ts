import { guards } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import type { Async, EffectContext } from './async'
import type { MonadDefer } from './monad-defer'
import type { Canceller, Waiter } from './wait'

/** One run of `effect`. An AbortController costs more than all the rest, so it is made only on demand. */
class PromiseWait<A> implements EffectContext, Canceller {
  #controller: AbortController | undefined = undefined
  #waiter: Waiter<A> | undefined

  constructor(waiter: Waiter<A>) {
    this.#waiter = waiter
  }

  get waitsOn(): string {
    return 'effect'
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController()
    if (!this.#waiter) this.#controller.abort()
    return this.#controller.signal
  }

  cancel(): void {
    const waiter = this.#waiter
    this.#waiter = undefined
    // First, so that a thenable which the abort rejects at once cannot turn the cancel into a failure.
    waiter?.resume(Outcome.cancelled)
    this.#controller?.abort()
  }
}

/** `effect`, from `wait`. */
export function promises<F>(F: MonadDefer<F> & Pick<Async<F>, 'wait'>): Pick<Async<F>, 'effect'> {
  const { wait } = F
  const { badFunction } = guards(F)
  return {
    effect: (start) =>
      badFunction('effect', start) ??
      wait((waiter) => {
        const context = new PromiseWait(waiter)
        Promise.resolve(start(context)).then(
          (value) => waiter.resume(Outcome.completed(value)),
          (error: unknown) => waiter.resume(Outcome.failed(error)),
        )
        return context
      }),
  }
}
