import type { Canceller, Waiter } from '@polyfx/async'
import { FiberGroup, type Supervisor } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { type Finalizer, Outcome } from '@polyfx/monad-error'
import type { Machine, Plan } from './machine'
import { awaited, type Cut, type Frame, joinCuts, SKIP, SKIPPED, type Stage, tellCut } from './parts'
import { Producer } from './producer'
import { Signal } from './signal'

/** An item that was read ahead, and the way to give back what was borrowed for it. */
export interface BufferedItem<F> {
  item: unknown
  readonly giveBack: Finalizer<F> | undefined
  /** Set if the items before it were cut off. */
  readonly cut: Cut | undefined
}

/**
 * The frame of an operator that has fibers. They put items where its `pull` finds them, and notify `changed`. Closing
 * it stops them all and waits for them. No failure is lost: one that `end` never threw is reported.
 */
export class OperatorScope<F> {
  readonly changed: Signal<F>
  /** What `end` will throw. */
  failure: Extract<Outcome<never>, { _tag: 'Failed' }> | undefined = undefined
  /** Why its fibers were stopped, once they have been. */
  ending: Outcome<unknown> | undefined = undefined
  /** Whether no more is wanted of it. Its fibers have stopped working then, but have yet to close what they have open. */
  isHalted = false
  /** Whether `failure` has been passed on. */
  failureSeen = false
  readonly frame: Frame<F>
  readonly producers = new FiberGroup()
  private readonly jobs = new FiberGroup()
  private readonly unread = new Set<BufferedItem<F>>()
  private cut: Cut | undefined = undefined
  private parked: Signal<F>[] = []
  private released: Outcome<void> | undefined = undefined

  constructor(
    private readonly run: Machine<F>,
    private readonly out: Stage,
    private readonly name: string,
    pull: () => unknown,
  ) {
    this.changed = new Signal(run.F, name)
    this.frame = run.push(out, pull, (outcome) => this.close(outcome))
    this.frame.halt = () => this.halt()
  }

  /** Whether every fiber has ended. */
  get idle(): boolean {
    return this.producers.size === 0 && !this.working
  }

  /** Whether an effect that `spawn` started is still running. */
  get working(): boolean {
    return this.jobs.size > 0
  }

  /** An effect that calls `start` where it can start fibers, and gives `SKIP`. */
  spawning(start: (supervisor: Supervisor<F>) => void): Kind<F, unknown> {
    return this.run.F.wait((waiter, supervisor) => (start(supervisor), waiter.resume(SKIPPED)))
  }

  /** Has the operator's own source run on a fiber, from now on. */
  produce(plan: Plan<F>, accept: (item: unknown) => void, onExit?: () => void): Producer<F> {
    const producer = new Producer(this.run, this.name, plan, accept)
    const launching = this.spawning((supervisor) => this.launch(supervisor, producer, onExit))
    this.run.await(launching, this.out)
    return producer
  }

  /** Starts a producer. Its failure is noted before `onExit` is called. */
  launch(supervisor: Supervisor<F>, producer: Producer<F>, onExit?: () => void): void {
    producer.launch(supervisor, this, (outcome, release) => {
      if (outcome._tag === 'Failed') this.fail(outcome.error)
      if (release._tag === 'Failed') this.releaseFailed(release.error)
      onExit?.()
      this.changed.notify()
    })
  }

  /** Starts an effect. `onExit` must deal with a failure. */
  spawn<A>(supervisor: Supervisor<F>, fa: Kind<F, A>, onExit: Waiter<A>['resume']): Canceller {
    const resume = (outcome: Outcome<A>): void => {
      onExit(outcome)
      this.changed.notify()
    }
    return this.jobs.spawn(supervisor, fa, awaited(resume))
  }

  /** Notes a failure. Of two, the first is kept, unless the second comes `earlier` among the items. */
  fail(error: unknown, earlier = false): void {
    const { failure } = this
    if (!failure || earlier) this.failure = { _tag: 'Failed', error }
    if (failure && failure.error !== error) this.run.runtime.reportError(earlier ? failure.error : error)
  }

  /** Cancels every fiber. What the producers have open is told `ending`. */
  stop(ending: Outcome<unknown>): void {
    if (this.ending) return
    this.ending = ending
    this.producers.cancel()
    this.jobs.cancel()
    for (const signal of this.parked.splice(0)) signal.notify()
  }

  /** Like `stop`, but what the producers have open is closed only at the `stop`, which says how the run has ended. */
  halt(): void {
    if (this.ending) return
    this.isHalted = true
    this.producers.cancel()
    this.jobs.cancel()
  }

  untilStopped(): Kind<F, unknown> {
    if (this.ending) return this.run.F.unit
    const signal = new Signal(this.run.F, this.name)
    this.parked.push(signal)
    return signal.next()
  }

  /** Notes that the items so far were cut off. Downstream is told before the next item that is kept, or the end. */
  noteCut(how: Cut): void {
    this.cut = joinCuts(this.cut, how)
  }

  /** The cut that downstream has yet to be told of, which is then the caller's to tell. */
  takeCut(): Cut | undefined {
    const { cut } = this
    this.cut = undefined
    return cut
  }

  /** Keeps what the item that `producer` has just given depends on, until `deliver` or the close. */
  keep(item: unknown, producer: Producer<F>): BufferedItem<F> {
    const buffered = { item, giveBack: producer.run.borrow(), cut: this.takeCut() }
    if (buffered.giveBack) this.unread.add(buffered)
    return buffered
  }

  /** For `pull`: gives the item, and leaves its lease to downstream. */
  deliver(buffered: BufferedItem<F>): unknown {
    tellCut(this.out, buffered.cut)
    if (buffered.giveBack && this.unread.delete(buffered)) this.run.guard(this.out, buffered.giveBack)
    return buffered.item
  }

  /** For `pull`, when it has no item: waits for a change, or ends or fails if every fiber has ended. */
  waitOrEnd(): typeof SKIP {
    return this.idle ? this.end() : this.run.await(this.changed.next(), this.out)
  }

  /** For `pull`: ends the stream, or fails it. */
  end(): typeof SKIP {
    this.frame.pull = undefined
    tellCut(this.out, this.cut)
    if (!this.failure) return SKIP
    this.failureSeen = true
    throw this.failure.error
  }

  private releaseFailed(error: unknown): void {
    if (this.released) this.run.runtime.reportError(error)
    else this.released = Outcome.failed(error)
  }

  private close(outcome: Outcome<unknown>): Kind<F, unknown> {
    const { F } = this.run
    // Leases go back before the producers are waited for, as one of those may be acquiring what a lease holds.
    const next = (): Kind<F, unknown> => {
      const [buffered] = this.working ? [] : this.unread
      if (buffered?.giveBack && this.unread.delete(buffered)) {
        const returning = F.handleError(buffered.giveBack(outcome), (error) => this.releaseFailed(error))
        return F.chain(returning, next)
      }
      if (!this.idle) return F.chain(this.changed.next(), next)
      const { failure } = this
      // The failure of a linked fiber reaches downstream by itself too.
      const isSeen = this.failureSeen || (outcome._tag === 'Failed' && outcome.error === failure?.error)
      const unseen = failure && !isSeen ? F.reportError(failure.error) : F.unit
      return this.released?._tag === 'Failed' ? F.followedBy(unseen, F.throwError(this.released.error)) : unseen
    }
    this.stop(outcome)
    return next()
  }
}
