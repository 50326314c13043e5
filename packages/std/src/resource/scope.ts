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

/**
 * A lifetime for any number of fibers, which are cancelled when it closes.
 *
 * Use it for work that should outlive the request or screen that began it, but not the application. `Scope.make(F)` is
 * a {@link Resource} of one. Closing it cancels all the fibers that still run, at once, and waits for their finalizers.
 * With `drainMs` it first gives them time to finish.
 *
 * A fiber that ends leaves its scope, so a server can keep one scope for its whole life. To start work in a scope from
 * plain code, use `runInScope`.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { Scope } from 'polyfx/std'
 *
 * const say = (line: string) => IO.later(() => console.log(line))
 *
 * const application = IO.fx(function* ($) {
 *   const scope = yield* Scope.make(IO).hold($)
 *   yield* $(scope.fork(IO.onCancel(IO.never, say('polling stopped'))))
 *   const upload = yield* $(scope.fork(IO.followedBy(IO.sleep(10), say('uploaded'))))
 *   yield* $(upload.join)
 * })
 *
 * await IO.runPromise(application)
 * // => uploaded
 * // => polling stopped
 * ```
 */
export interface Scope<F> {
  /**
   * Like `F.fork`, but the fiber is cancelled when the scope closes. Once the scope has begun to close, it fails with a
   * {@link ScopeClosedError}.
   *
   * The fiber's failure stops neither the other fibers nor the holder of the scope. It goes to whoever joins the fiber,
   * and to `reportError` if nobody has within half a second, or on virtual time when the run ends. To join later than
   * that without a report, fork `F.attempt(fa)`.
   */
  readonly fork: <A>(fa: Kind<F, A>) => Kind<F, Fiber<F, A>>
}

/** The options of `Scope.make`. */
export interface ScopeOptions {
  /**
   * How many milliseconds the close waits for the fibers to end by themselves, before it cancels the rest. The default
   * is 0.
   *
   * It waits however the use ended, also after a cancel, and `fork` is refused meanwhile. To let workers finish a
   * queue, acquire the queue after the scope, with `shutdown` as its release. It is then shut down first, and the
   * workers end when it is empty.
   */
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

/** Makes a `Scope`. */
export const Scope = {
  /**
   * A Resource of a new scope, which is open while the Resource is held.
   *
   * Its release cannot be cancelled, and never fails. A bad option makes the acquiring fail. `Scope.make` can be the
   * callback of an array's `map`: it ignores the index.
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
