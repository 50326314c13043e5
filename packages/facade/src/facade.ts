import type { ConcurrentEffect } from '@polyfx/effect'
import type { Kind } from '@polyfx/functor'
import type { Raise, Resource } from '@polyfx/std'
import type { Stream } from '@polyfx/stream'
import type { Callback, Caller, Held, Many, One, Options } from './caller'

/**
 * An effect that calls a caller's callback, and gives its result. The callback's typed error is raised, and anything else
 * that goes wrong is a failure. A cancel is passed on in the caller's way, and then waits until the callback has ended.
 * The result of a Promise or a Task that succeeds anyway is kept. An Observable has ended once it is unsubscribed from.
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
 * What a library needs to serve the kind of caller `C`. Each method hands its `options` and a `body` to `one`, `many` or
 * `held`. `body` is called for each run. What it raises is the caller's expected error, and the caller's cancel cancels
 * it. A bad argument or a throw is a failure of that run. Users may make a Facade, so it will gain no required member.
 */
export interface Facade<C extends Caller, F> {
  /** The instance that builds the library's work, and runs it. */
  readonly F: ConcurrentEffect<F>
  /** A method of one value, from an effect. */
  readonly one: <A, E = never, R = never>(
    options: Options<C>,
    body: (raise: Raise<F, E>, call: Call<C, F, E, R>) => Kind<F, A>,
  ) => One<C, A, E, R>
  /** A method of many values, from a Stream. It reads nothing ahead, and is closed however its reader stops. */
  readonly many: <A, E = never, R = never>(
    options: Options<C>,
    body: (raise: Raise<F, E>, call: Call<C, F, E, R>) => Stream<F, A>,
  ) => Many<C, A, E, R>
  /** A method for a thing that is held, from a Resource. If acquiring fails or is cancelled, nothing is left held. */
  readonly held: <A, E = never, R = never>(
    options: Options<C>,
    body: (raise: Raise<F, E>, call: Call<C, F, E, R>) => Resource<F, A>,
  ) => Held<C, A, E, R>
}
