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

/** The types that {@link promiseFacade} gives to a caller who uses async/await. */
export interface PromiseCaller extends Caller {
  /** A Promise of the result. */
  readonly One: Promise<this['A']>
  /** The items, for `for await`. */
  readonly Many: AsyncIterable<this['A']>
  /** A Promise of `{ value, close }`, for `await using`. */
  readonly Held: Promise<Handle<this['A']>>
  /** A signal that cancels the call. */
  readonly Options: [options?: { readonly signal?: AbortSignal | undefined }]
  /** An async function, which gets `{ signal }` after its other arguments. */
  readonly Callback: (
    ...args: [...Extract<this['Args'], unknown[]>, context: { readonly signal: AbortSignal }]
  ) => PromiseLike<this['A']>
}

const where = 'promiseFacade'

const wanted: Wanted = { where, name: 'a Promise', advice: 'Write it as an async function.' }

/**
 * The {@link Facade} for callers who use async/await, whose methods return Promises and AsyncIterables.
 *
 * A raise rejects with the error itself, as any failure does. A method's `{ signal }` cancels it, and after the
 * clean-up it rejects with the signal's reason. `one` and `held` begin within the call, and `many` with each loop, all
 * with the `AsyncLocalStorage` stores of the call.
 *
 * - A `for await` that throws closes its stream as `Completed`, like one that breaks. A failure that comes as the loop
 *   is left is both thrown and sent to `reportError`.
 * - An iterator that is dropped half read stays open until its signal aborts. An abort closes the stream even while the
 *   caller works on an item.
 * - Once `held` has resolved, the signal does nothing, and the release is told `Completed` however the use ended. If a
 *   linked fiber fails, the use goes on, and closing rejects.
 * - A callback gets a `{ signal }` of its own. A cancel aborts that and waits for the Promise, as {@link cooperative}
 *   does.
 *
 * It throws a `TypeError` if `F` is no {@link ConcurrentEffect}.
 *
 * @example
 * ```ts
 * import { type Caller, type Facade, type Options, promiseFacade } from 'polyfx/facade'
 * import { IO } from 'polyfx/io'
 * import { Resource } from 'polyfx/std'
 *
 * function shelf<C extends Caller, F>({ F, held }: Facade<C, F>) {
 *   const giveBack = (book: string) => F.later(() => console.log(`${book} is back`))
 *   return {
 *     borrow: (book: string, ...options: Options<C>) =>
 *       held(options, () => Resource.make(F, F.of(book), giveBack)),
 *   }
 * }
 *
 * await using loan = await shelf(promiseFacade(IO)).borrow('emma')
 * console.log(`reading ${loan.value}`) // => reading emma
 * // => emma is back
 * ```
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
