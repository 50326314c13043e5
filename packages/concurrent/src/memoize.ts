import type { Canceller, Waiter } from '@polyfx/async'
import { guards, type Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { releaseFrames } from './call-site'
import type { Concurrent, ConcurrentCore } from './concurrent'
import type { Supervisor } from './supervisor'

/** The shared state of one memoized effect. */
class Memo<F, A> implements Waiter<A> {
  private result: Outcome<A> | undefined = undefined
  private fiber: Canceller | undefined = undefined
  private readonly users = new Map<Waiter<A>, Supervisor<F>>()
  /** The last user to be cancelled. It waits for the finalizers, and gets the result if there is one after all. */
  private leaving: Waiter<A> | undefined = undefined

  /** @param fa Dropped once there is a result. */
  constructor(private fa: Kind<F, A> | undefined) {}

  use(waiter: Waiter<A>, supervisor: Supervisor<F>): Canceller | void {
    if (this.result) return waiter.resume(this.result)
    this.users.set(waiter, supervisor)
    this.fiber ??= this.start(supervisor)
    return { waitsOn: 'memoize', cancel: () => this.leave(waiter) }
  }

  resume(outcome: Outcome<A>): void {
    const { leaving, users } = this
    this.fiber = this.leaving = undefined
    if (outcome._tag === 'Cancelled' && leaving) {
      // Users who came while it was being cancelled need a fresh run.
      const [supervisor] = users.values()
      this.fiber = supervisor && this.start(supervisor)
    } else {
      // A cancel that nobody asked for is not kept, nor tried again unasked: that could go on for ever.
      if (outcome._tag !== 'Cancelled') this.keep(outcome)
      const waiters = [...users.keys()]
      users.clear()
      for (const waiter of waiters) waiter.resume(outcome)
    }
    leaving?.resume(outcome)
  }

  private start(supervisor: Supervisor<F>): Canceller {
    return supervisor.spawn(this.fa as Kind<F, A>, this)
  }

  private keep(outcome: Outcome<A>): void {
    this.result = outcome
    this.fa = undefined
    if (outcome._tag === 'Failed') releaseFrames(outcome.error)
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
  // Apart from `memoize`, whose scope would keep `fa` alive.
  const using = <A>(memo: Memo<F, A>): Kind<F, A> => wait((waiter, supervisor) => memo.use(waiter, supervisor))
  return { memoize: (fa) => badEffect('memoize', fa) ?? later(() => using(new Memo(fa))) }
}
