import type { Canceller, Waiter } from '@polyfx/async'
import { type Concurrent, type Fiber, ForkedFiber, type Supervisor } from '@polyfx/concurrent'
import { guards, type Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { lift, make } from './constructors'
import { requireInstance } from '../require-instance'
import type { Resource } from './resource'

/** A lifetime for fibers. Closing it cancels those that still run, all at once, and waits for their finalizers. */
export interface Scope<F> {
  /**
   * Like `F.fork`, but the fiber ends with the scope at the latest. Its failure stops no other fiber: it goes to
   * whoever joins, or else is reported. Once the scope has begun to close, fails with a `ScopeClosedError`.
   */
  readonly fork: <A>(fa: Kind<F, A>) => Kind<F, Fiber<F, A>>
}

/** The failure of `fork` on a scope that is closed or closing. The effect was not started. */
export class ScopeClosedError extends Error {
  override readonly name: 'ScopeClosedError' = 'ScopeClosedError' as const

  constructor() {
    super('Scope.fork: the scope is closed. Fork while its Resource is held, or in a scope that lives longer.')
  }
}

/** The fibers that still run in one scope. Each method is one synchronous step, so no fork can slip past the close. */
class Members<F> {
  closed = false
  private readonly running = new Set<Canceller>()
  private closer: Waiter<void> | undefined = undefined

  /** `supervisor`, except that what it spawns is a member until it exits. */
  enrolling(supervisor: Supervisor<F>): Supervisor<F> {
    if (this.closed) throw new ScopeClosedError()
    return {
      runtime: supervisor.runtime,
      onEnd: (listener) => supervisor.onEnd(listener),
      spawn: (fa, onExit) => {
        const fiber: Canceller = supervisor.spawn(fa, {
          resume: (outcome) => {
            this.running.delete(fiber)
            onExit.resume(outcome)
            this.answerIfEmpty()
          },
        })
        this.running.add(fiber)
        return fiber
      },
    }
  }

  close(closer: Waiter<void>): void {
    this.closed = true
    this.closer = closer
    for (const fiber of this.running) fiber.cancel()
    this.answerIfEmpty()
  }

  private answerIfEmpty(): void {
    if (this.running.size === 0) this.closer?.resume(Outcome.completed(undefined))
  }
}

function scopeOf<F>(F: Concurrent<F>, members: Members<F>): Scope<F> {
  const { badEffect } = guards(F)
  return {
    fork: (fa) =>
      badEffect('Scope.fork', fa) ??
      // A scope never reopens, so this error can be made at the call, with the caller's line in its stack.
      (members.closed
        ? F.throwError(new ScopeClosedError())
        : F.wait((waiter, supervisor) =>
            waiter.resume(Outcome.completed(new ForkedFiber(F, members.enrolling(supervisor), fa))),
          )),
  }
}

/** Makes scopes. */
export const Scope = {
  /** A scope that is open while the Resource is held. Its release cannot be cancelled, and never fails. */
  make: <F>(F: Concurrent<F>): Resource<F, Scope<F>> => {
    requireInstance('Scope.make', F, 'Concurrent')
    const opening = F.later(() => new Members<F>())
    const close = (members: Members<F>): Kind<F, void> => F.wait((waiter) => members.close(waiter))
    return make(F, opening, close).map((members) => scopeOf(F, members))
  },
} as const

/** See `Resource.background`. A scope holds no handle, so a failure that nobody can join is reported before the release. */
export function background<F, A>(F: Concurrent<F>, fa: Kind<F, A>): Resource<F, Fiber<F, A>> {
  requireInstance('Resource.background', F, 'Concurrent')
  const misuse = guards(F).badEffect('Resource.background', fa)
  return Scope.make(F).chain((scope) => lift(F, misuse ?? scope.fork(fa)))
}
