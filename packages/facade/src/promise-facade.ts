import type { ConcurrentEffect } from '@polyfx/effect'
import { requireInstance } from '@polyfx/functor'
import { isThenable } from '@polyfx/kernel'
import { keepCallersContext } from '@polyfx/runtime'
import { cooperative, holdUntil, type Opened, openWith, raisingRun } from '@polyfx/std'
import { iterableOf, offering } from '@polyfx/stream'
import { checkedBody, untyped } from './bodies'
import { type AnyCall, invoke, type Wanted, wrongResult } from './callbacks'
import type { Caller } from './caller'
import type { Facade } from './facade'
import { runOptionsOf, takesSignal } from './options'

/** `Opened<A>`, under no name, so that a caller's own declarations need not import one from polyfx. */
type Handle<A> = [
  Record<Extract<keyof Opened<A>, symbol>, () => Promise<void>> & {
    readonly value: A
    /** Gives it back, as the end of an `await using` does. */
    readonly close: () => Promise<void>
  },
][0]

/** A caller who uses async/await. */
export interface PromiseCaller extends Caller {
  readonly One: Promise<this['A']>
  readonly Many: AsyncIterable<this['A']>
  readonly Held: Promise<Handle<this['A']>>
  readonly Options: [options?: { readonly signal?: AbortSignal | undefined }]
  readonly Callback: (
    ...args: [...Extract<this['Args'], unknown[]>, context: { readonly signal: AbortSignal }]
  ) => PromiseLike<this['A']>
}

const where = 'promiseFacade'

const wanted: Wanted = { where, name: 'a Promise', advice: 'Write it as an async function.' }

/**
 * The facade for async/await. A raise rejects with the error itself, as any failure does. `signal` cancels, and after
 * the clean-up its reason is the rejection. A callback gets a signal of its own, and is waited for as in `cooperative`.
 *
 * `one` and `held` begin within the call, and `many` with each loop, all with the call's `AsyncLocalStorage` stores. A failure
 * that comes as a loop is left is thrown and reported. Once `held` has resolved, `signal` does nothing, a linked
 * fiber's failure waits for the close, and the release is told `Completed`. Throws a `TypeError` on a bad `F`.
 */
export function promiseFacade<F>(F: ConcurrentEffect<F>): Facade<PromiseCaller, F> {
  requireInstance(where, F, 'ConcurrentEffect')
  const badOptions = takesSignal(where)
  const call: AnyCall<F> = (callback, ...args) =>
    cooperative(F, (context) => {
      const result = invoke(wanted, callback, [...args, context])
      if (isThenable(result)) return result as PromiseLike<unknown>
      throw wrongResult(wanted, callback, result)
    })

  return {
    F,
    one: (options, body) => {
      const effect = checkedBody(F, 'one', options, badOptions, body)
      const program = raisingRun(F, (raise) => effect(raise, call))
      return F.runPromise(program, runOptionsOf(options))
    },
    many: (options, body) => {
      const stream = checkedBody(F, 'many', options, badOptions, body)
      const inContext = keepCallersContext(F, where)
      return iterableOf(
        F,
        (offer) => inContext(untyped(F, (raise) => offering(stream(raise, call), offer).drain())),
        runOptionsOf(options)?.signal,
      )
    },
    held: (options, body) => {
      const resource = checkedBody(F, 'held', options, badOptions, body)
      return openWith(
        F,
        (untilClosed) => untyped(F, (raise) => holdUntil(F, resource(raise, call), untilClosed)),
        runOptionsOf(options),
      )
    },
  }
}
