import type { Canceller, Waiter } from '@polyfx/async'
import { type Concurrent, type Fiber, FiberGroup, ForkedFiber, type Supervisor } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { done, Outcome } from '@polyfx/monad-error'
import { afterRealTime } from './real-time'

/** How long a failure waits for a `join` before it is reported. */
const GRACE_MS = 500

/** The fibers that still run in one scope. Each method is one synchronous step, so no fork can slip past the close. */
export class ScopeState<F> {
  closed = false
  private readonly running = new FiberGroup()
  private closer: Waiter<void> | undefined = undefined

  /**
   * Starts a fiber that is in the scope, which must be open, until it exits. Its unobserved failure is reported when
   * its supervisor says that the run has ended. A service never ends, and holds on to its workers, so this one also
   * says so after `GRACE_MS`.
   */
  fork<A>(F: Concurrent<F>, supervisor: Supervisor<F>, role: string, fa: Kind<F, A>): Fiber<F, A> {
    const { runtime } = supervisor
    const scoped: Supervisor<F> = {
      runtime,
      onEnd: (listener) => {
        const clear = afterRealTime(runtime, GRACE_MS, listener)
        const stopListening = supervisor.onEnd(() => (clear(), listener()))
        return () => (clear(), stopListening())
      },
      spawn: (fb, onExit) =>
        this.running.spawn(supervisor, fb, {
          role,
          resume: (outcome) => (onExit.resume(outcome), this.answerIfEmpty()),
        }),
    }
    return new ForkedFiber(F, scoped, fa)
  }

  holders(): Array<Canceller | undefined> {
    return this.running.toArray().map(({ fiber }) => fiber)
  }

  /** Takes no more fibers, and answers `closer` when none is left. The result only ends that wait. */
  drain(closer: Waiter<void>): Canceller {
    this.closed = true
    this.closer = closer
    this.answerIfEmpty()
    return { cancel: () => closer.resume(Outcome.cancelled), waitsOn: 'Scope.close', wants: this } as Canceller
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
