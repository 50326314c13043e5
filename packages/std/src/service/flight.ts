/*
 * An effect that runs for whoever asks, one run at a time.
 *
 * `current` wait for the run that is under way. When the last of them is cancelled, so is the run, and that caller
 * stays as `leaving`: it waits for the finalizers, and gets the result if there is one after all. Those who come
 * when the run is being cancelled, or is out of date, wait in `next` for another.
 *
 * A run is that of its `starter`: the effect, the context and so any `raise` are that caller's.
 */
import type { Canceller, Runtime, Waiter } from '@polyfx/async'
import type { Supervisor } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { WaitList, WaitNode } from '../coordination/wait-list'
import { isRaised, RaiseEscapedError } from '../raise/raised'

class Caller<F, A> extends WaitNode<A> {
  constructor(
    waiter: Waiter<A>,
    readonly supervisor: Supervisor<F>,
    readonly fa: Kind<F, A>,
    readonly waitsOn: string,
    private readonly flight: Flight<F, A>,
  ) {
    super(waiter)
  }

  moveTo(list: WaitList<A, Caller<F, A>>): void {
    this.leave()
    list.add(this)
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

const isRaise = (outcome: Outcome<unknown>): boolean =>
  outcome._tag === 'Failed' && (isRaised(outcome.error) || outcome.error instanceof RaiseEscapedError)

/** The callers of one shared effect. */
export class Flight<F, A> {
  /** Set it to keep the result of the present run from the keeper and from later callers. */
  isStale = false
  private current = new WaitList<A, Caller<F, A>>()
  private next: WaitList<A, Caller<F, A>> | undefined = undefined
  /** Whether somebody in `next` needs another run even if this one succeeds. */
  private runsAgain = false
  private fiber: Canceller | undefined = undefined
  private leaving: Waiter<A> | undefined = undefined

  constructor(private readonly keeper: Keeper<A>) {}

  /** @param afresh Takes no result from a run that is already under way. */
  join(waiter: Waiter<A>, supervisor: Supervisor<F>, fa: Kind<F, A>, waitsOn: string, afresh = false): Canceller {
    const caller = new Caller(waiter, supervisor, fa, waitsOn, this)
    if (afresh && this.fiber) this.runsAgain = true
    if (this.isStale || this.leaving || (afresh && this.fiber)) return (this.next ??= new WaitList()).add(caller)
    this.current.add(caller)
    if (!this.fiber) this.start(caller)
    return caller
  }

  abandon(waiter: Waiter<A>): void {
    if (this.current.first || this.leaving) return waiter.resume(Outcome.cancelled)
    this.leaving = waiter
    this.fiber?.cancel()
  }

  private start(starter: Caller<F, A>): void {
    this.fiber = starter.supervisor.spawn(starter.fa, { resume: (outcome) => this.end(outcome, starter) })
  }

  private end(outcome: Outcome<A>, starter: Caller<F, A>): void {
    const isPrivate = isRaise(outcome)
    if (isPrivate) this.postponeAllBut(starter)
    const { current, next, leaving, isStale, runsAgain } = this
    this.fiber = this.next = this.leaving = undefined
    this.isStale = this.runsAgain = false
    if (outcome._tag === 'Completed' && !isStale) {
      this.keeper.keep(outcome.value, starter.supervisor.runtime)
      if (!runsAgain) next?.answerAll(outcome)
    }
    if (next?.first) {
      this.current = next
      this.start(next.first)
    } else this.keeper.landed?.()
    current.answerAll(outcome)
    leaving?.resume(isPrivate && leaving !== starter.waiter ? Outcome.cancelled : outcome)
  }

  /** Puts the other callers of this run at the head of the line for the next. */
  private postponeAllBut(starter: Caller<F, A>): void {
    const { current, next } = this
    this.current = new WaitList()
    this.next = current
    if (starter.isListed) starter.moveTo(this.current)
    while (next?.first) next.first.moveTo(current)
  }
}
