/*
 * An effect that runs for whoever asks, one run at a time.
 *
 * `current` wait for the run that is under way. When the last of them is cancelled, so is the run, and that caller
 * stays as `leaving`: it waits for the finalizers, and gets the result if there is one after all. Those who come
 * when the run is being cancelled, or is out of date, wait in `next` for another.
 *
 * A run is that of its `starter`: the effect, the context and so any `raise` are that caller's.
 */
import { type Canceller, type Runtime, type Waiter, WaitList, WaitNode } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import type { NamedExit, Supervisor } from './supervisor'

/** One fiber that waits for a `SingleFlight`. */
export class Caller<F, A> extends WaitNode<A> {
  constructor(
    waiter: Waiter<A>,
    readonly supervisor: Supervisor<F>,
    readonly fa: Kind<F, A>,
    readonly waitsOn: string,
    readonly flight: SingleFlight<F, A>,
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

/** Whoever keeps the results of a `SingleFlight`. */
export interface Keeper<A> {
  /** Gets each result that is not out of date, before any caller does. Says whether it is good for later callers too. */
  keep(outcome: Outcome<A>, runtime: Runtime): boolean
  /** Whether `error` is only for the caller for whom the run was started. The others then get another run. */
  isPrivate?(error: unknown): boolean
  /** Is called when a run has ended and no other follows. */
  onIdle?(): void
}

/** The callers of one shared effect. */
export class SingleFlight<F, A> {
  /** Set it to keep the result of the present run from the keeper and from later callers. */
  isStale = false
  protected current = new WaitList<A, Caller<F, A>>()
  protected next: WaitList<A, Caller<F, A>> | undefined = undefined
  /** Whether somebody in `next` needs another run even if this one succeeds. */
  private runsAgain = false
  protected fiber: Canceller | undefined = undefined
  protected leaving: Waiter<A> | undefined = undefined

  constructor(private readonly keeper: Keeper<A>) {}

  /** @param afresh Takes no result from a run that is already under way. */
  join(waiter: Waiter<A>, supervisor: Supervisor<F>, fa: Kind<F, A>, waitsOn: string, afresh = false): Caller<F, A> {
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

  /** @param role What a dump calls the fiber. */
  protected start(starter: Caller<F, A>, role?: string): void {
    const onExit: NamedExit<A> = { role, resume: (outcome) => this.end(outcome, starter) }
    this.fiber = starter.supervisor.spawn(starter.fa, onExit)
  }

  protected end(outcome: Outcome<A>, starter: Caller<F, A>): void {
    const { keeper } = this
    const isPrivate = outcome._tag === 'Failed' && keeper.isPrivate?.(outcome.error)
    if (isPrivate) this.postponeAllBut(starter)
    const { current, next, leaving, isStale, runsAgain } = this
    this.fiber = this.next = this.leaving = undefined
    this.isStale = this.runsAgain = false
    // A cancel that nobody asked for is not kept, nor tried again for those who get it: that could go on for ever.
    const isKept = outcome._tag !== 'Cancelled' && !isStale && keeper.keep(outcome, starter.supervisor.runtime)
    if (isKept && !runsAgain) next?.answerAll(outcome)
    if (next?.first) {
      this.current = next
      this.start(next.first)
    } else keeper.onIdle?.()
    current.answerAll(outcome)
    leaving?.resume(isPrivate && leaving !== starter.waiter ? Outcome.cancelled : outcome)
  }

  /** Puts the other callers of this run at the head of the line for the next. */
  protected postponeAllBut(starter?: Caller<F, A>): void {
    const { current, next } = this
    this.current = new WaitList()
    this.next = current
    if (starter?.isListed) starter.moveTo(this.current)
    while (next?.first) next.first.moveTo(current)
  }
}
