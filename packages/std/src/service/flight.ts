/*
 * An effect that runs for whoever asks, one run at a time.
 *
 * `current` wait for the run that is under way. When the last of them is cancelled, so is the run, and that caller
 * stays as `leaving`: it waits for the finalizers, and gets the result if there is one after all. Those who come
 * when the run is being cancelled, or is out of date, wait in `next` for another.
 */
import type { Canceller, Runtime, Waiter } from '@polyfx/async'
import type { Supervisor } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { WaitList, WaitNode } from '../coordination/wait-list'

class Caller<F, A> extends WaitNode<A> {
  constructor(
    waiter: Waiter<A>,
    readonly supervisor: Supervisor<F>,
    readonly waitsOn: string,
    private readonly flight: Flight<F, A>,
  ) {
    super(waiter)
  }

  override cancel(): void {
    this.leave()
    this.flight.abandon(this.waiter)
  }
}

/** Whoever keeps the results of a flight. */
export interface Keeper<A> {
  /** Gets each success that is not out of date, before any caller does. */
  keep(value: A, runtime: Runtime): void
  /** Is called when a run has ended and no other follows. */
  landed?(): void
}

/** The callers of one shared effect. */
export class Flight<F, A> {
  /** Set it to keep the result of the present run from the keeper and from later callers. */
  isStale = false
  private current = new WaitList<A, Caller<F, A>>()
  private next: WaitList<A, Caller<F, A>> | undefined = undefined
  private fiber: Canceller | undefined = undefined
  private leaving: Waiter<A> | undefined = undefined

  constructor(
    private readonly fa: Kind<F, A>,
    private readonly keeper: Keeper<A>,
  ) {}

  join(waiter: Waiter<A>, supervisor: Supervisor<F>, waitsOn: string): Canceller {
    const caller = new Caller(waiter, supervisor, waitsOn, this)
    if (this.isStale || this.leaving) return (this.next ??= new WaitList()).add(caller)
    this.current.add(caller)
    if (!this.fiber) this.start(supervisor)
    return caller
  }

  abandon(waiter: Waiter<A>): void {
    if (this.current.first || this.leaving) return waiter.resume(Outcome.cancelled)
    this.leaving = waiter
    this.fiber?.cancel()
  }

  private start(supervisor: Supervisor<F>): void {
    this.fiber = supervisor.spawn(this.fa, { resume: (outcome) => this.end(outcome, supervisor.runtime) })
  }

  private end(outcome: Outcome<A>, runtime: Runtime): void {
    const { current, next, leaving, isStale } = this
    this.fiber = this.next = this.leaving = undefined
    this.isStale = false
    if (outcome._tag === 'Completed' && !isStale) {
      this.keeper.keep(outcome.value, runtime)
      next?.answerAll(outcome)
    }
    if (next?.first) {
      this.current = next
      this.start(next.first.supervisor)
    } else this.keeper.landed?.()
    current.answerAll(outcome)
    leaving?.resume(outcome)
  }
}
