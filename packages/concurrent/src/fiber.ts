import { CancelledError, type Canceller, type Waiter, WaitNode } from '@polyfx/async'
import { guards, type Kind } from '@polyfx/functor'
import { LinkedList } from '@polyfx/kernel'
import { done, Outcome } from '@polyfx/monad-error'
import type { Concurrent, ConcurrentCore, Fiber } from './concurrent'
import { runServices, type RunServices, type Supervisor } from './supervisor'
import { reportUnlessObserved } from './unobserved'

/** The member of `Fiber` that a listener waits in. */
type Interest = keyof Fiber<unknown, unknown>

/** One waiter on a fiber. */
class Listener extends WaitNode<unknown> {
  constructor(
    waiter: Waiter<unknown>,
    readonly interest: Interest,
  ) {
    super(waiter)
  }

  get waitsOn(): string {
    return `Fiber.${this.interest}`
  }
}

/** What the fibers of one instance share, since a field less on each matters when there are a million. */
type Waiting<F> = Pick<Concurrent<F>, 'wait' | 'uncancellable'>

/** How a fiber ended. After a failure that nothing has observed, `withdraw` calls off its report. */
class Ended<A> {
  withdraw: (() => void) | undefined = undefined

  constructor(readonly result: Outcome<A>) {}
}

/** The handle of a spawned fiber. Its three effects are built on demand: most fibers use only one. */
export class ForkedFiber<F, A> implements Fiber<F, A>, Waiter<A> {
  private listeners: LinkedList<Listener> | undefined = undefined
  private readonly run: RunServices
  private state: Canceller | Ended<A> | undefined = undefined

  constructor(
    private readonly F: Waiting<F>,
    supervisor: Supervisor<F>,
    fa: Kind<F, A>,
  ) {
    this.run = runServices(supervisor)
    const fiber = supervisor.spawn(fa, this)
    this.state ??= fiber
  }

  get join(): Kind<F, A> {
    return this.F.wait((waiter) => this.listen(waiter, 'join'))
  }

  get outcome(): Kind<F, Outcome<A>> {
    return this.F.wait((waiter) => this.listen(waiter, 'outcome'))
  }

  get cancel(): Kind<F, void> {
    const stop = this.F.wait<void>((waiter) => {
      const listener = this.listen(waiter, 'cancel')
      this.requestCancel()
      return listener
    })
    return this.F.uncancellable(() => stop)
  }

  requestCancel(): void {
    if (!(this.state instanceof Ended)) this.state?.cancel()
  }

  /** Answers `waiter` when the fiber has ended. The result takes it off the list. */
  listen(waiter: Waiter<unknown>, interest: Interest): Listener | undefined {
    const { state } = this
    if (!(state instanceof Ended)) return (this.listeners ??= new LinkedList()).add(new Listener(waiter, interest))
    if (interest !== 'cancel') {
      state.withdraw?.()
      state.withdraw = undefined
    }
    waiter.resume(answer(state.result, interest))
    return undefined
  }

  resume(result: Outcome<A>): void {
    const ended = (this.state = new Ended(result))
    let observed = false
    for (let listener = this.listeners?.first; listener; listener = this.listeners?.first) {
      observed ||= listener.interest !== 'cancel'
      listener.answer(answer(result, listener.interest))
    }
    if (result._tag === 'Failed' && !observed) ended.withdraw = reportUnlessObserved(this, result.error, this.run)
  }
}

function answer(result: Outcome<unknown>, interest: Interest): Outcome<unknown> {
  if (interest === 'cancel') return done
  if (interest === 'outcome') return Outcome.completed(result)
  return result._tag === 'Cancelled' ? Outcome.failed(new CancelledError('join: the fiber was cancelled')) : result
}

/** `fork`, from `spawn`. */
export function forking<F>(F: ConcurrentCore<F>): Pick<Concurrent<F>, 'fork'> {
  const { wait } = F
  const { badEffect } = guards(F)
  return {
    fork: (fa) =>
      badEffect('fork', fa) ??
      wait((waiter, supervisor) => waiter.resume(Outcome.completed(new ForkedFiber(F, supervisor, fa)))),
  }
}
