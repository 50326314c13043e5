import type { Concurrent } from '@polyfx/concurrent'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { callback, expected, isPromiseOrEffect, optional, optionsError, quote, throwIf } from '@polyfx/kernel'
import type { Monad } from '@polyfx/monad'
import { Resource } from '@polyfx/std'
import { Stream } from '@polyfx/stream'
import { mapService, type ServiceCall } from './map-service'
import { type WorkKind, workKind } from './work-kind'

/**
 * The functions that {@link instrument} puts around the calls of a service, one for each kind of result.
 *
 * A kind that has no function here is left as it is.
 */
export interface Instrumentation<F> {
  /** Is given the effect of a call, and returns the effect to use in its place. */
  readonly effect?: (<A>(fa: Kind<F, A>, call: ServiceCall) => Kind<F, A>) | undefined
  /** Is given the Stream of a call, and returns the Stream to use in its place. */
  readonly stream?: (<A>(stream: Stream<F, A>, call: ServiceCall) => Stream<F, A>) | undefined
  /** Is given the Resource of a call, and returns the Resource to use in its place. */
  readonly resource?: (<A>(resource: Resource<F, A>, call: ServiceCall) => Resource<F, A>) | undefined
}

/**
 * Puts one policy, such as a timeout or a log, around every call of a service, and keeps the service's type.
 *
 * A service is an object whose members are effects, Streams or Resources of `F`, or functions that return one. It may
 * be an instance of a class, and may have nested parts. The original is not changed, and its other members are read
 * through, so they stay current.
 *
 * Your function is called when the method is, and what it returns runs each time that the result is run. Failure and
 * cancellation are whatever it makes of them. If it throws, that call's result fails.
 *
 * - Not wrapped are a method's calls of its own `this`, a service that a method returns, a Promise, and an effect of
 *   another `F`.
 * - Any member that has methods counts as a nested part, so what you read is a proxy of it, and is not `===` the
 *   original. A Map, a Date and the like are left alone.
 * - A bad argument throws a `TypeError` at once.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { instrument } from 'polyfx/std'
 *
 * const users = {
 *   get: (id: number) => IO.of(`user ${id}`),
 *   admin: { ban: (id: number) => IO.of(`banned ${id}`) },
 * }
 *
 * const log = (line: string) => IO.later(() => console.log(line))
 * const logged = instrument(IO, users, {
 *   effect: (fa, { name, args }) => IO.followedBy(log(`${name}(${args.join()})`), fa),
 * })
 *
 * await IO.runPromise(logged.get(1)) // => get(1)
 * await IO.runPromise(logged.admin.ban(2)) // => admin.ban(2)
 * ```
 */
export function instrument<F, S extends object>(F: Monad<F>, service: S, around: Instrumentation<NoInfer<F>>): S {
  requireInstance('instrument', F, 'Monad')
  requireService('instrument', service)
  const hook = optional(callback)
  throwIf(optionsError('instrument', around, { effect: hook, stream: hook, resource: hook }))
  const hooks = { effect: around.effect, stream: around.stream, resource: around.resource }

  // For an instance such as Task, `isEffect` accepts any function, and so any method. Then no member counts as an
  // effect, and only what the methods return is wrapped.
  const isWork = (member: unknown): boolean =>
    workKind(F, member) !== undefined && !F.isEffect(typeof member === 'function' ? Object : {})

  const wrap = (value: unknown, call: ServiceCall): unknown => {
    const kind = workKind(F, value)
    const f = kind && (hooks[kind] as ((value: unknown, call: ServiceCall) => unknown) | undefined)
    if (!kind || !f) return value
    try {
      const wrapped = f(value, call)
      if (workKind(F, wrapped) === kind) return wrapped
      throw expected(`instrument: for ${call.name}`, `\`${kind}\` to return ${A[kind]}`, wrapped, quote(f))
    } catch (error) {
      return failing(kind, value, guardsOf(F).reject(error))
    }
  }
  return mapService(service, '', { isWork, wrap })
}

const A = { effect: 'an effect', stream: 'a Stream', resource: 'a Resource' }

/** Throws a `TypeError` unless `service` could be one. An effect that builds it is the likely mistake. */
export function requireService(where: string, service: unknown): void {
  if (Object(service) === service && !isPromiseOrEffect(service)) return
  const advice = Object(service) === service ? `. Apply ${where} to the service that this gives.` : ''
  throw expected(where, 'a service, which is an object or a function', service, advice)
}

/** Work of the same kind as `work`, which fails as `failure` does and starts nothing. */
function failing<F>(kind: WorkKind, work: unknown, failure: Kind<F, never>): unknown {
  if (kind === 'effect') return failure
  const { F } = work as { F: Concurrent<F> }
  return kind === 'stream' ? Stream.lift(F, failure) : Resource.lift(F, failure)
}
