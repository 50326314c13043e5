import { CancelledError, type Canceller, type Register, type Waiter } from '@polyfx/async'
import { describe } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import type { Run, Task, Wait } from './run'

/** What a wait needs of its run. */
type WaitingRun<F> = Run<F> & { enter(task: Task): void }

/** Takes the place of a wait's canceller once it has been asked to cancel. */
const ASKED: Canceller = { cancel: () => undefined }

/** The rules of a wait, kept once for every interpreter: the first answer counts, and a cancel is a request. */
export class PendingWait<F, A> implements Wait<A>, Waiter<A> {
  outcome: Outcome<A> | undefined = undefined
  /** Unset while `register` runs, so an answer given at once needs no trip through the queue. */
  private task: Task | undefined = undefined
  private canceller: Canceller | void = undefined

  constructor(private readonly run: WaitingRun<F>) {}

  start(register: Register<A, Run<F>>, task: Task): this {
    try {
      const canceller = register(this, this.run)
      if (this.outcome) return this
      this.canceller = canceller
      this.task = task
    } catch (error) {
      if (this.outcome) this.run.runtime.reportError(error)
      else this.outcome = Outcome.failed(error)
    }
    return this
  }

  resume(outcome: Outcome<A>): void {
    if (this.outcome) return
    this.outcome = outcome?._tag === 'Completed' ? outcome : this.checked(outcome)
    const { task } = this
    // Whatever holds on to this waiter must not hold on to the fiber.
    this.task = this.canceller = undefined
    if (task) this.run.schedule(task)
  }

  cancel(): void {
    const { canceller } = this
    if (this.outcome || canceller === ASKED) return
    this.canceller = ASKED
    if (canceller) this.run.enter({ step: () => this.ask(canceller) })
    else this.resume(Outcome.cancelled)
  }

  private ask(canceller: Canceller): void {
    try {
      if (!this.outcome) canceller.cancel()
    } catch (error) {
      this.run.runtime.reportError(error)
      this.resume(Outcome.cancelled)
    }
  }

  private checked(outcome: Outcome<A>): Outcome<A> {
    if (outcome?._tag === 'Failed') return outcome
    if (outcome?._tag === 'Cancelled') return this.canceller === ASKED ? outcome : Outcome.failed(new CancelledError())
    return Outcome.failed(new TypeError(`wait: resume expected an Outcome, but got ${describe(outcome)}`))
  }
}
