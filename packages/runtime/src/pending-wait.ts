import { CancelledError, type Canceller, type Register, type Waiter } from '@polyfx/async'
import type { Supervisor } from '@polyfx/concurrent'
import { describe } from '@polyfx/kernel'
import { Outcome } from '@polyfx/monad-error'
import type { Contended } from './holders'
import type { Task, Wait } from './run'

/** What a wait needs of its fiber. */
export interface WaitingFiber<F> extends Supervisor<F>, Task {
  schedule(task: Task): void
  enter(task: Task): void
}

/** A `Canceller`, with all that it can tell a dump. */
type Described = Canceller & { readonly wants?: Contended | undefined }

/** The `cancel` of a wait that has been asked to cancel. */
const askedAlready = (): void => undefined

/** The rules of a wait, kept once for every interpreter: the first answer counts, and a cancel is a request. */
export class PendingWait<A> implements Wait<A>, Waiter<A> {
  outcome: Outcome<A> | undefined = undefined
  /** Unset while `register` runs, so an answer given at once needs no trip through the queue. */
  private fiber: WaitingFiber<unknown> | undefined = undefined
  /** What `register` returned. If that was nothing, the `waitsOn` of `register` itself, for dumps. */
  private canceller: Described | string | void = undefined

  /** What a dump calls it. */
  get waitsOn(): string {
    const { canceller } = this
    return (typeof canceller === 'string' ? canceller : canceller?.waitsOn) ?? 'a callback'
  }

  get wants(): Contended | undefined {
    return (this.canceller as Described | undefined)?.wants
  }

  start<F>(register: Register<A, Supervisor<F>>, fiber: WaitingFiber<F>): this {
    try {
      const canceller = register(this, fiber)
      if (this.outcome) return this
      this.canceller = canceller || (register as { waitsOn?: string }).waitsOn
      this.fiber = fiber as WaitingFiber<unknown>
    } catch (error) {
      if (this.outcome) fiber.runtime.reportError(error)
      else this.outcome = Outcome.failed(error)
    }
    return this
  }

  resume(outcome: Outcome<A>): void {
    if (!this.outcome) this.end(outcome?._tag === 'Completed' ? outcome : this.checked(outcome))
  }

  cancel(): void {
    const { canceller, fiber } = this
    if (this.outcome) return
    if (!canceller || typeof canceller === 'string') return this.end(Outcome.cancelled)
    if (canceller.cancel === askedAlready) return
    this.canceller = { waitsOn: this.waitsOn, wants: this.wants, cancel: askedAlready }
    fiber?.enter({ step: () => this.ask(canceller, fiber) })
  }

  /** Gives the task that `resume` would schedule. Whatever holds on to this waiter then no longer holds the fiber. */
  takeTask(): Task | undefined {
    const { fiber } = this
    this.fiber = undefined
    return fiber
  }

  private end(outcome: Outcome<A>): void {
    const { fiber } = this
    this.outcome = outcome
    this.canceller = undefined
    const task = this.takeTask()
    if (task) fiber?.schedule(task)
  }

  private ask(canceller: Canceller, fiber: WaitingFiber<unknown>): void {
    try {
      if (!this.outcome) canceller.cancel()
    } catch (error) {
      fiber.runtime.reportError(error)
      this.resume(Outcome.cancelled)
    }
  }

  private checked(outcome: Outcome<A>): Outcome<A> {
    if (outcome?._tag === 'Failed') return outcome
    if (outcome?._tag === 'Cancelled') {
      return (this.canceller as Described | undefined)?.cancel === askedAlready
        ? outcome
        : Outcome.failed(new CancelledError())
    }
    return Outcome.failed(new TypeError(`wait: resume expected an Outcome, but got ${describe(outcome)}`))
  }
}
