import type { Canceller, Waiter } from '@polyfx/async'
import { type Concurrent, type Fiber, FiberGroup, ForkedFiber, type Supervisor } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { fromAnyCopy, type InstanceTest } from '@polyfx/kernel'
import { done, Outcome } from '@polyfx/monad-error'
import { make } from './constructors'
import type { ResourceImpl } from './resource-impl'

/** The failure of `fork` on a scope that is closed or closing. The effect was not started. */
export class ScopeClosedError extends Error {
  override readonly name: 'ScopeClosedError' = 'ScopeClosedError' as const

  constructor() {
    super('Scope.fork: the scope is closed. Fork while its Resource is held, or in a scope that lives longer.')
  }

  /** @internal */
  static override get [Symbol.hasInstance](): InstanceTest {
    return fromAnyCopy('ScopeClosedError')
  }
}

/** The fibers that still run in one scope. Each method is one synchronous step, so no fork can slip past the close. */
export class ScopeState<F> {
  closed = false
  private readonly running = new FiberGroup()
  private closer: Waiter<void> | undefined = undefined

  /** `supervisor`, except that what it spawns is in the scope until it exits. */
  supervising(supervisor: Supervisor<F>): Supervisor<F> {
    if (this.closed) throw new ScopeClosedError()
    return {
      runtime: supervisor.runtime,
      onEnd: (listener) => supervisor.onEnd(listener),
      spawn: (fa, onExit) =>
        this.running.spawn(supervisor, fa, { resume: (outcome) => (onExit.resume(outcome), this.answerIfEmpty()) }),
    }
  }

  /** Takes no more fibers, and answers `closer` when none is left. The result only ends that wait. */
  drain(closer: Waiter<void>): Canceller {
    this.closed = true
    this.closer = closer
    this.answerIfEmpty()
    return { cancel: () => closer.resume(Outcome.cancelled), waitsOn: 'Scope.close' }
  }

  close(closer: Waiter<void>): Canceller {
    const waiting = this.drain(closer)
    this.running.cancel()
    return waiting
  }

  private answerIfEmpty(): void {
    if (this.running.size === 0) this.closer?.resume(done)
  }
}

/** A scope that is open while the Resource is held. */
export function openScope<F>(F: Concurrent<F>): ResourceImpl<F, ScopeState<F>> {
  const opening = F.later(() => new ScopeState<F>())
  return make(F, opening, (scope) => F.wait<void>((waiter) => scope.close(waiter)))
}

/** See `Scope.fork`. */
export const forkIn = <F, A>(F: Concurrent<F>, scope: ScopeState<F>, fa: Kind<F, A>): Kind<F, Fiber<F, A>> =>
  // A scope never reopens, so this error can be made at the call, with the caller's line in its stack.
  scope.closed
    ? F.throwError(new ScopeClosedError())
    : F.wait((waiter, supervisor) =>
        waiter.resume(Outcome.completed(new ForkedFiber(F, scope.supervising(supervisor), fa))),
      )
