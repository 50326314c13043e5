import type { Async } from '@polyfx/async'
import type { Concurrent } from '@polyfx/concurrent'
import { requireInstance } from '@polyfx/functor'
import { expected } from '@polyfx/kernel'
import { Resource } from '@polyfx/std'
import { type Page, Stream } from '@polyfx/stream'
import * as Cause from 'effect/Cause'
import * as Channel from 'effect/Channel'
import * as Effect from 'effect/Effect'
import { provide, type Scope } from 'effect/Scope'
import * as EffectStream from 'effect/Stream'
import { badEffect, fromEffectOptionsError, type FromEffectOptions } from './from-effect'
import { takeOver } from './take-over'

const isDone = (reason: Cause.Reason<unknown>): boolean => reason._tag === 'Fail' && Cause.isDone(reason.error)

/**
 * The next chunk as a page, which is empty at the end. `effect/Pull` could tell that end, but Effect 3 lacks the
 * module, and the import would fail before the version is checked.
 */
const pageOf = <A>(pull: Effect.Effect<ReadonlyArray<A>, unknown>): Effect.Effect<Page<A, true>, unknown> =>
  Effect.matchCauseEffect(pull, {
    onSuccess: (items) => Effect.succeed({ items, next: true as const }),
    onFailure: ({ reasons }) => {
      const others = reasons.filter((reason) => !isDone(reason))
      const isEnd = others.length < reasons.length && others.every((reason) => reason._tag === 'Interrupt')
      return isEnd ? Effect.succeed({ items: [], next: null }) : Effect.failCause(Cause.fromReasons(others))
    },
  })

/**
 * Makes a polyfx {@link Stream} of an Effect Stream.
 *
 * It reads a chunk at a time, and never ahead. Errors, services and bad arguments are treated as in `fromEffect`, and
 * `F` must be a {@link Concurrent}. A cancel interrupts it, and waits for its finalizers. Its Scope is closed with the
 * run, and is told how that ended.
 *
 * @example
 * ```ts
 * import * as EffectStream from 'effect/Stream'
 * import { streamFromEffect } from 'polyfx/effect-ts'
 * import { IO } from 'polyfx/io'
 *
 * const ids = streamFromEffect(IO, EffectStream.make(1, 2, 3))
 * const users = ids.mapEffect((id) => IO.effect(async () => `user ${id}`), { concurrency: 2 })
 *
 * console.log(await IO.runPromise(users.toArray())) // => [ 'user 1', 'user 2', 'user 3' ]
 * ```
 */
export function streamFromEffect<F, A, E>(
  F: Concurrent<F>,
  stream: EffectStream.Stream<A, E>,
  options?: FromEffectOptions<F, NoInfer<E>, never>,
): Stream<F, A>
/** The same for one that needs services, which must then be given. */
export function streamFromEffect<F, A, E, R>(
  F: Concurrent<F>,
  stream: EffectStream.Stream<A, E, R>,
  options: FromEffectOptions<F, NoInfer<E>, NoInfer<R>> & { readonly services: object },
): Stream<F, A>
export function streamFromEffect<F, A, R>(
  F: Concurrent<F>,
  stream: EffectStream.Stream<A, unknown, R>,
  options: FromEffectOptions<F, never, never> = {},
): Stream<F, A> {
  const where = 'streamFromEffect'
  requireInstance(where, F, 'Concurrent')
  const problem = EffectStream.isStream(stream)
    ? fromEffectOptionsError(where, options)
    : expected(where, 'a Stream of effect 4', stream)
  if (problem) return Stream.lift(F, F.throwError(problem))
  // The signatures above see to it that `services` holds what is needed.
  const channel = EffectStream.toChannel(stream as EffectStream.Stream<A, unknown>)
  const reader = takeOver(where, F, (scope) => Effect.map(Channel.toPullScoped(channel, scope), pageOf), options)
  return Stream.fromResource(F, reader).chain((read) => Stream.paginate(F, true as const, () => read))
}

/**
 * Makes a {@link Resource} of an Effect that needs a Scope, such as `Effect.acquireRelease` or `Layer.build`.
 *
 * Acquiring fails and is cancelled as in `fromEffect`, and bad arguments are treated alike. The release closes the
 * Scope, and tells it how the use ended. A defect in one of its finalizers is a failure of the release.
 *
 * @example
 * ```ts
 * import * as Effect from 'effect/Effect'
 * import { resourceFromEffect } from 'polyfx/effect-ts'
 * import { IO } from 'polyfx/io'
 *
 * const connect = Effect.acquireRelease(Effect.succeed('connection'), (_, exit) =>
 *   Effect.sync(() => console.log('closed after', exit._tag)),
 * )
 *
 * const query = resourceFromEffect(IO, connect).use(() => IO.throwError('bad query'))
 *
 * await IO.runOutcome(query) // => closed after Failure
 * ```
 */
export function resourceFromEffect<F, A, E>(
  F: Async<F>,
  effect: Effect.Effect<A, E, Scope>,
  options?: FromEffectOptions<F, NoInfer<E>, never>,
): Resource<F, A>
/** The same for one that needs other services too, which must then be given. */
export function resourceFromEffect<F, A, E, R>(
  F: Async<F>,
  effect: Effect.Effect<A, E, R>,
  options: FromEffectOptions<F, NoInfer<E>, NoInfer<Exclude<R, Scope>>> & { readonly services: object },
): Resource<F, A>
export function resourceFromEffect<F, A, R>(
  F: Async<F>,
  effect: Effect.Effect<A, unknown, R>,
  options: FromEffectOptions<F, never, never> = {},
): Resource<F, A> {
  const where = 'resourceFromEffect'
  requireInstance(where, F, 'Async')
  const problem = badEffect(where, effect) ?? fromEffectOptionsError(where, options)
  if (problem) return Resource.lift(F, F.throwError(problem))
  const supplied = effect as Effect.Effect<A, unknown, Scope>
  const reader = takeOver(where, F, (scope) => Effect.succeed(provide(supplied, scope)), options)
  return reader.chain((read) => Resource.lift(F, read))
}
