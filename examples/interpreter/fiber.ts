import { type Canceller, Outcome, type Register, type Run, type Supervisor, type Task } from 'polyfx'

export const URI = 'example/Cont'
export type URI = typeof URI

/** What a fiber does next, or `undefined` if it has stopped for now. */
export type Bounce = (() => Bounce) | undefined

/** A loop that bounces until the program stops. The `Run` does the rest: queues, fairness and the rules of a wait. */
export class Fiber implements Task, Canceller {
  cancelRequested = false
  /** The wait that a cancel would interrupt. A masked wait is not put here. */
  private interruptible: Canceller | undefined

  constructor(
    readonly run: Run<URI>,
    private resume: Bounce,
  ) {}

  step(): void {
    let bounce = this.resume
    this.resume = this.interruptible = undefined
    while (bounce) bounce = bounce()
  }

  cancel(): void {
    this.cancelRequested = true
    this.interruptible?.cancel()
  }

  /** Goes on with `bounce`: now, or after the other fibers if this one has had its share of the thread. */
  fairly(bounce: Bounce): Bounce {
    if (!this.run.shouldYield()) return bounce
    this.resume = bounce
    this.run.schedule(this)
    return undefined
  }

  /** Starts a wait, and goes on with `next` when it has an outcome. */
  await<A>(register: Register<A, Supervisor<URI>>, masked: boolean, next: (outcome: Outcome<A>) => Bounce): Bounce {
    const wait = this.run.startWait(register, this)
    const resume = () => next(wait.outcome ?? Outcome.cancelled)
    if (wait.outcome) return resume
    this.resume = resume
    this.interruptible = masked ? undefined : wait
    // `register` may itself have cancelled this fiber.
    if (this.cancelRequested) this.cancel()
    return undefined
  }
}
