import type { Canceller, Waiter } from '@polyfx/async'
import { guards, type Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import type { Concurrent, ConcurrentCore } from './concurrent'
import type { Supervisor } from './supervisor'

/** The shared state of one memoized effect. */
class Memo<F, A> implements Waiter<A> {
  private result: Outcome<A> | undefined = undefined
  private fiber: Canceller | undefined = undefined
  private readonly users = new Map<Waiter<A>, Supervisor<F>>()
  /** The last user to be cancelled. It waits for the finalizers, and gets the result if there is one after all. */
  private leaving: Waiter<A> | undefined = undefined

  constructor(private readonly fa: Kind<F, A>) {}

  use(waiter: Waiter<A>, supervisor: Supervisor<F>): Canceller | void {
    if (this.result) return waiter.resume(this.result)
    this.users.set(waiter, supervisor)
    this.fiber ??= supervisor.spawn(this.fa, this)
    return { cancel: () => this.leave(waiter) }
  }

  resume(outcome: Outcome<A>): void {
    const { leaving, users } = this
    this.fiber = this.leaving = undefined
    if (outcome._tag === 'Cancelled') {
      // Users who came while it was being cancelled need a fresh run.
      const [supervisor] = users.values()
      this.fiber = supervisor?.spawn(this.fa, this)
    } else {
      this.result = outcome
      for (const waiter of users.keys()) waiter.resume(outcome)
      users.clear()
    }
    leaving?.resume(outcome)
  }

  private leave(waiter: Waiter<A>): void {
    this.users.delete(waiter)
    if (this.users.size > 0 || this.leaving) return waiter.resume(Outcome.cancelled)
    this.leaving = waiter
    this.fiber?.cancel()
  }
}

/** `memoize`, from `spawn`. */
export function memoizing<F>(F: ConcurrentCore<F>): Pick<Concurrent<F>, 'memoize'> {
  const { wait, later } = F
  const { badEffect } = guards(F)
  return {
    memoize: <A>(fa: Kind<F, A>) =>
      badEffect('memoize', fa) ??
      later(() => {
        const memo = new Memo(fa)
        return wait<A>((waiter, supervisor) => memo.use(waiter, supervisor))
      }),
  }
}
