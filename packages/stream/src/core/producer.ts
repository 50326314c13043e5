import type { Canceller } from '@polyfx/async'
import type { FiberGroup, Supervisor } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { done, Outcome } from '@polyfx/monad-error'
import { Machine, type Plan } from './machine'
import { awaited, type Cut, haltFrames, Role, SKIP, Stage } from './parts'
import { Signal } from './signal'

/** The operator that a producer works for. */
interface Owner<F> {
  readonly producers: FiberGroup
  /** Why it has cancelled them all, once it has. */
  readonly ending: Outcome<unknown> | undefined
  /** Whether it wants no more, though it does not know yet how the run will end. */
  readonly isHalted: boolean
  /** Ends when `ending` is set. */
  untilStopped(): Kind<F, unknown>
  noteCut(how: Cut): void
}

/** A stream that runs on a fiber of its own, and closes there what it opened. */
export class Producer<F> {
  readonly run: Machine<F>
  readonly sink: Stage
  /** Notify it to let a paused producer go on. */
  readonly room: Signal<F>
  /** Whether the fiber has ended, finalizers included. */
  hasEnded = false
  /** If set, it is told how the stream has ended, and what is still open then stays so until the operator closes. */
  onLastItem: ((outcome: Outcome<void>) => void) | undefined = undefined
  private gate: Kind<F, unknown> | undefined = undefined
  private ending: Outcome<unknown> | undefined = undefined
  private owner: Owner<F> | undefined = undefined
  private fiber: Canceller | undefined = undefined

  constructor(
    reader: Machine<F>,
    name: string,
    private readonly plan: Plan<F>,
    accept: (item: unknown) => void,
  ) {
    this.run = new Machine(reader.F, reader.runtime, reader)
    this.room = new Signal(reader.F, name)
    this.sink = new Stage(undefined, (item) => (accept(item), SKIP), Role.Any, {
      cut: (how) => this.owner?.noteCut(how),
    })
  }

  /** Before `launch`: opens nothing until `room` is notified. */
  beginPaused(): void {
    this.gate = this.room.next()
  }

  /** Starts the fiber. `onExit` is also told if a release failed after `stop`. */
  launch(
    supervisor: Supervisor<F>,
    owner: Owner<F>,
    onExit: (outcome: Outcome<void>, release: Outcome<void>) => void,
  ): void {
    const { run, gate, onLastItem } = this
    this.owner = owner
    const { F } = run
    let release: Outcome<void> = done
    run.leavesOpen = onLastItem !== undefined
    run.startLater(this.plan, this.sink)
    const close = (outcome: Outcome<unknown>): Kind<F, unknown> =>
      F.handleError(run.unwind(outcome), (error) => void (release = Outcome.failed(error)))
    const producing = F.guaranteeCase(gate ? F.followedBy(gate, run.drive()) : run.drive(), (outcome) => {
      const told = (): Outcome<unknown> =>
        outcome._tag === 'Failed' ? outcome : (this.ending ?? owner.ending ?? outcome)
      const isCancelled = outcome._tag === 'Cancelled'
      if (!onLastItem && !(isCancelled && owner.isHalted)) return close(isCancelled ? told() : outcome)
      haltFrames(run.top)
      onLastItem?.(outcome)
      return F.chain(owner.untilStopped(), () => close(told()))
    })
    const resume = (outcome: Outcome<void>): void => {
      this.hasEnded = true
      onExit(outcome, release)
    }
    this.fiber = owner.producers.spawn(supervisor, producing, awaited(resume))
  }

  /** Within `accept`: reads no further until `room` is notified. */
  pause(): void {
    this.run.await(this.room.next(), this.sink)
  }

  /** Cancels the fiber. What it has open is told `ending`. */
  stop(ending: Outcome<unknown>): void {
    this.ending ??= this.owner?.ending ?? ending
    this.fiber?.cancel()
  }
}
