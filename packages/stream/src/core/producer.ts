import type { Canceller } from '@polyfx/async'
import type { FiberGroup, Supervisor } from '@polyfx/concurrent'
import { done, Outcome } from '@polyfx/monad-error'
import { Machine, type Plan } from './machine'
import { awaited, SKIP, Stage } from './parts'
import { Signal } from './signal'

/** The operator that a producer works for. */
interface Owner {
  readonly producers: FiberGroup
  /** Why it has cancelled them all, once it has. */
  readonly ending: Outcome<unknown> | undefined
}

/** A stream that runs on a fiber of its own, and closes there what it opened. */
export class Producer<F> {
  readonly run: Machine<F>
  readonly sink: Stage
  /** Notify it to let a paused producer go on. */
  readonly room: Signal<F>
  /** Whether the fiber has ended, finalizers included. */
  hasEnded = false
  private ending: Outcome<unknown> | undefined = undefined
  private owner: Owner | undefined = undefined
  private fiber: Canceller | undefined = undefined

  constructor(
    { F, runtime }: Machine<F>,
    name: string,
    private readonly plan: Plan<F>,
    accept: (item: unknown) => void,
  ) {
    this.run = new Machine(F, runtime)
    this.room = new Signal(F, name)
    this.sink = new Stage(undefined, (item) => (accept(item), SKIP))
  }

  /** Starts the fiber. `onExit` is also told if a release failed after `stop`. */
  launch(
    supervisor: Supervisor<F>,
    owner: Owner,
    onExit: (outcome: Outcome<void>, release: Outcome<void>) => void,
  ): void {
    const { run } = this
    this.owner = owner
    const { F } = run
    let release: Outcome<void> = done
    run.startLater(this.plan, this.sink)
    const producing = F.guaranteeCase(run.drive(), (outcome) =>
      F.handleError(
        run.unwind(outcome._tag === 'Cancelled' ? (this.ending ?? owner.ending ?? outcome) : outcome),
        (error) => {
          release = Outcome.failed(error)
        },
      ),
    )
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
