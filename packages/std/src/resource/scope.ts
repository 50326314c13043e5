import type { Concurrent, Fiber } from '@polyfx/concurrent'
import { guardsOf, type Kind, requireInstance } from '@polyfx/functor'
import { duration, optional, optionsError } from '@polyfx/kernel'
import { Outcome } from '@polyfx/monad-error'
import { currentFiber } from '@polyfx/runtime'
import { lift, make } from './constructors'
import type { Resource } from './resource'
import type { ResourceImpl } from './resource-impl'
import { ScopeClosedError } from './scope-closed-error'
import { ScopeState } from './scope-state'

/** A lifetime for fibers. Closing it cancels those that still run, all at once, and waits for their finalizers. */
export interface Scope<F> {
  /**
   * Like `F.fork`, but the fiber ends with the scope at the latest. Its failure stops no other fiber: it goes to
   * whoever joins, and is reported if nobody has after half a second.
   * Once the scope has begun to close, fails with a `ScopeClosedError`.
   */
  readonly fork: <A>(fa: Kind<F, A>) => Kind<F, Fiber<F, A>>
}

/** The options of `Scope.make`. */
export interface ScopeOptions {
  /** How long the close waits for the fibers to end by themselves, before it cancels the rest. The default is 0. */
  readonly drainMs?: number | undefined
}

interface OpenScope<F> {
  readonly scope: ScopeState<F>
  /** The run that has opened it. */
  readonly run: object | undefined
}

/** A scope that is open while the Resource is held, and that the dumps of its run know of until it has closed. */
function openScope<F>(F: Concurrent<F>): ResourceImpl<F, OpenScope<F>> {
  const opening = F.later(() => {
    const scope = new ScopeState<F>()
    const run = currentFiber()?.runState
    if (run) (run.scopes ??= new Set()).add(scope)
    return { scope, run }
  })
  return make(F, opening, ({ scope, run }) =>
    F.map(
      F.wait<void>((waiter) => scope.close(waiter)),
      () => run?.scopes?.delete(scope),
    ),
  )
}

function scopeOf<F>(F: Concurrent<F>, { scope, run }: OpenScope<F>): Scope<F> {
  const { badEffect } = guardsOf(F)
  const where = 'Scope.fork'
  const fork = <A>(fa: Kind<F, A>): Kind<F, Fiber<F, A>> =>
    F.wait((waiter, supervisor) => {
      if (scope.closed) throw new ScopeClosedError()
      const guest = currentFiber()?.runState
      if (guest && guest !== run) guest.host ??= run
      waiter.resume(Outcome.completed(scope.fork(F, supervisor, where, fa)))
    })
  return {
    // A scope never reopens, so this error can be made at the call, with the caller's line in its stack.
    fork: (fa) => badEffect(where, fa) ?? (scope.closed ? F.throwError(new ScopeClosedError()) : fork(fa)),
  }
}

/** Makes scopes. */
export const Scope = {
  /**
   * A scope that is open while the Resource is held. Its release cannot be cancelled, and never fails. A bad option is
   * a failure to acquire. It can be given to an array's `map`, whose index it passes over.
   */
  make: <F>(
    F: Concurrent<F>,
    ...rest: [options?: ScopeOptions | undefined] | [index: number, array: ReadonlyArray<unknown>]
  ): Resource<F, Scope<F>> => {
    requireInstance('Scope.make', F, 'Concurrent')
    const [options = {}] = (Array.isArray(rest[1]) && typeof rest[0] === 'number' ? [] : rest) as [ScopeOptions?]
    const error = optionsError('Scope.make', options, { drainMs: optional(duration) })
    if (error) return lift(F, F.throwError(error))
    const { drainMs } = options
    if (!drainMs) return openScope(F).map((opened) => scopeOf(F, opened))
    return openScope(F).chain((opened) => {
      const drained = F.wait<void>((waiter) => opened.scope.drain(waiter))
      return make(F, F.of(scopeOf(F, opened)), () => F.timeoutTo(drained, drainMs, F.unit))
    })
  },
} as const
