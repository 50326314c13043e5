import type { Concurrent } from '@polyfx/concurrent'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { callback, expected, isPromiseOrEffect, optional, optionsError, quote, throwIf } from '@polyfx/kernel'
import type { Monad } from '@polyfx/monad'
import { Resource } from '@polyfx/std'
import { Stream } from '@polyfx/stream'
import { mapService, type ServiceCall } from './map-service'
import { type WorkKind, workKind } from './work-kind'

/** What `instrument` puts around each call. A kind that has no function here is left as it is. */
export interface Instrumentation<F> {
  readonly effect?: (<A>(fa: Kind<F, A>, call: ServiceCall) => Kind<F, A>) | undefined
  readonly stream?: (<A>(stream: Stream<F, A>, call: ServiceCall) => Stream<F, A>) | undefined
  readonly resource?: (<A>(resource: Resource<F, A>, call: ServiceCall) => Resource<F, A>) | undefined
}

/**
 * Gives `service` with `around` applied to each effect, Stream and Resource of `F` that a member is or returns, in
 * nested parts too. The original is not changed, and its other members are read through. A method's calls of its own
 * `this` are not wrapped. Failure and cancellation are whatever `around` makes of them, and a throw in it fails that
 * call. Throws a `TypeError` on a bad argument.
 */
export function instrument<F, S extends object>(F: Monad<F>, service: S, around: Instrumentation<NoInfer<F>>): S {
  requireInstance('instrument', F, 'Monad')
  requireService('instrument', service)
  const hook = optional(callback)
  throwIf(optionsError('instrument', around, { effect: hook, stream: hook, resource: hook }))
  const hooks = { effect: around.effect, stream: around.stream, resource: around.resource }

  // An instance such as Task cannot tell its effects from other functions. Its methods' results are all that is wrapped.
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
