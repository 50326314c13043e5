import type { ConcurrentEffect } from '@polyfx/effect'
import type { Kind } from '@polyfx/functor'
import type { Raise, Resource } from '@polyfx/std'
import type { Stream } from '@polyfx/stream'
import type { Callback, Caller, Held, Many, One, Options } from './caller'

/**
 * The `call` that a method's body is given, which makes an effect of a caller's {@link Callback} and its arguments.
 *
 * The callback's typed error is raised, and anything else that goes wrong is a failure. A callback of the wrong kind
 * does not compile, and from JavaScript it fails with a `TypeError` that quotes it.
 *
 * - Nothing that you hold is released while a callback runs. A cancel aborts its signal or interrupts it, and then
 *   waits. So a callback that never ends holds up the cancel, and a `timeout` too. A TaskEither cannot be stopped, and
 *   runs to its end. An Observable has ended once it is unsubscribed from.
 * - If a Promise or a TaskEither succeeds in spite of a cancel, `call` gives its result. That is right for a payment
 *   that went through, but would commit a transaction whose callback saw the abort and returned early. There, write
 *   `F.chain(call(work, tx), F.of)`: the cancel takes effect at the `chain`, before the commit.
 */
export type Call<C extends Caller, F, E = never, R = never> = <
  Args extends unknown[],
  A,
  Fails extends E = never,
  Needs extends R = never,
>(
  callback: Callback<C, Args, A, Fails, Needs>,
  ...args: NoInfer<Args>
) => Kind<F, A>

/**
 * Turns a library's work into what one kind of caller expects, so that each method is written once for all of them.
 *
 * Take it as a parameter, and build everything with its `F`. End each method's parameters with `...options`, and hand
 * those and a `body` to `one`, `many` or `held`. Then publish the library once with each of `promiseFacade`,
 * `rxjsFacade`, `taskEitherFacade` and `effectFacade`.
 *
 * - `body` is called for each run, with a `raise` and a {@link Call | `call`}. The type that you write for `raise`
 *   names the errors that the caller should expect. A throw in `body`, or a bad argument, fails that run.
 * - The caller's way of cancelling cancels the work. A failure that has no caller left goes to `reportError`. To let
 *   callers choose where, build the facade on `makeIO({ reportError })`.
 * - The caller's `AsyncLocalStorage` stores reach the work and its callbacks.
 * - A method returns its caller's type, so two methods that share work call a plain function that returns the effect.
 *   For shared state, such as a `Pool`, let a `held` method make the client.
 * - Name the type of what you publish, as in `ReturnType<typeof shelf<C, unknown>>`. If it is inferred, TypeScript
 *   leaves your doc comments out of the declarations.
 *
 * You may write a Facade of your own: this interface will gain no required member.
 *
 * @example
 * ```ts
 * import * as Effect from 'effect/Effect'
 * import { effectFacade } from 'polyfx/effect-ts'
 * import { type Caller, type Facade, type Options, promiseFacade } from 'polyfx/facade'
 * import { IO } from 'polyfx/io'
 * import type { Raise } from 'polyfx/std'
 *
 * function shelf<C extends Caller, F>({ F, one }: Facade<C, F>) {
 *   return {
 *     get: (key: string, ...options: Options<C>) =>
 *       one(options, (raise: Raise<F, 'not found'>) => (key === 'emma' ? F.of('a novel') : raise('not found'))),
 *   }
 * }
 *
 * console.log(await shelf(promiseFacade(IO)).get('emma')) // => a novel
 *
 * // Effect<string, 'not found'>
 * const getting = shelf(effectFacade(IO)).get('ulysses')
 * console.log(await Effect.runPromise(Effect.flip(getting))) // => not found
 * ```
 */
export interface Facade<C extends Caller, F> {
  /** The instance that builds the library's work, and runs it. */
  readonly F: ConcurrentEffect<F>
  /** Makes the result of a method that gives one value, from an effect. */
  readonly one: <A, E = never, R = never>(
    options: Options<C>,
    body: (raise: Raise<F, E>, call: Call<C, F, E, R>) => Kind<F, A>,
  ) => One<C, A, E, R>
  /**
   * Makes the result of a method that gives many values, from a {@link Stream}.
   *
   * An item is read only when the caller asks for it, except for RxJS, which cannot ask. The stream is closed however
   * its reader stops. As with `held`, a release may not learn how the caller's code ended.
   */
  readonly many: <A, E = never, R = never>(
    options: Options<C>,
    body: (raise: Raise<F, E>, call: Call<C, F, E, R>) => Stream<F, A>,
  ) => Many<C, A, E, R>
  /**
   * Makes the result of a method that lends something out, from a {@link Resource}.
   *
   * If acquiring fails or is cancelled, nothing is left held. The caller's code then runs outside your work: some
   * callers cannot say how it ended, and most cannot be stopped. So keep this for what is closed in the same way
   * whatever happened, such as a connection. For a transaction or a lease, take a {@link Callback} and run it inside
   * `resource.use`. The release then knows how it ended, and a lost lease cancels it.
   */
  readonly held: <A, E = never, R = never>(
    options: Options<C>,
    body: (raise: Raise<F, E>, call: Call<C, F, E, R>) => Resource<F, A>,
  ) => Held<C, A, E, R>
}
