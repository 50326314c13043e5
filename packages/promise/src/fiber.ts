/*
 * A fiber of PromiseK calls lazy functions on the native stack, like the body of an async function, until one of
 * them must await a promise. It then suspends: each caller on the way out leaves its continuation, and when the
 * promise settles they are fed in turn. Going too deep suspends in the same way, and goes on at once.
 *
 * One promise stands for each wait, and none for a bind. A chain of promises, each resolved with the next, would
 * grow without end in an endless loop.
 */
import type { Canceller, Register, Waiter } from '@polyfx/async'
import type { Supervisor } from '@polyfx/concurrent'
import { Outcome } from '@polyfx/monad-error'
import type { Run, Task, Wait } from '@polyfx/runtime'
import { Lazy, type Step as StepIn, type URI } from './lazy'

/** An effect of this interpreter. */
export type Effect = Lazy<Fiber>

/** What calling an effect gives. */
export type Step = StepIn<Fiber>

/** What follows an effect, however that ended. A throw in it is a failure. */
export type Continuation = (outcome: Outcome<unknown>, fiber: Fiber) => Step

/** One `uncancellable` region. */
export interface Mask {
  readonly outer: Mask | undefined
}

const MAX_DEPTH = 128

/** A fiber of PromiseK. */
export class Fiber implements Task, Canceller {
  mask: Mask | undefined = undefined
  private cancelRequested = false
  private wait: Wait | undefined = undefined
  private depth = 0
  /** Continuations that earlier suspensions left, innermost last. */
  private saved: Continuation[] | undefined = undefined
  /** Continuations that the current suspension has left so far, innermost first. */
  private leaving: Continuation[] | undefined = undefined
  private tooDeep: Effect | undefined = undefined

  constructor(
    private next: Step,
    readonly run: Run<URI>,
    private onExit: Waiter<unknown> | undefined,
  ) {}

  get isCancelled(): boolean {
    return this.cancelRequested && this.mask === undefined
  }

  cancel(): void {
    this.cancelRequested = true
    if (this.isCancelled) this.wait?.cancel()
  }

  step(): void {
    let step = this.wait?.outcome ?? this.next
    this.wait = this.next = undefined
    for (;;) {
      const outcome = this.settle(step)
      if (outcome) {
        const continuation = this.saved?.pop()
        if (!continuation) return this.exit(outcome)
        step = this.feed(continuation, outcome)
      } else {
        this.save()
        step = this.tooDeep
        this.tooDeep = undefined
        if (!step) return
      }
    }
  }

  /** Calls `effect`, then `continuation`: now if it can, and otherwise after the suspension. */
  andThen(effect: Effect, continuation: Continuation): Step {
    if (effect.outcome) return continuation(effect.outcome, this)
    if (this.depth < MAX_DEPTH) {
      this.depth++
      const outcome = this.settle(effect)
      this.depth--
      if (outcome) return continuation(outcome, this)
    } else {
      this.tooDeep = effect
    }
    if (this.leaving) this.leaving.push(continuation)
    else this.leaving = [continuation]
    return undefined
  }

  /** Suspends until the fiber's next turn, and then calls `effect` unless it has been cancelled. */
  pause(effect: Effect): Step {
    this.next = new Lazy((fiber: Fiber) => (fiber.isCancelled ? Outcome.cancelled : effect), undefined)
    this.run.schedule(this)
    return undefined
  }

  /** Turns a wait into a promise, and suspends on it. So a callback never runs the program within its own call. */
  await(register: Register<unknown, Supervisor<URI>>): Step {
    // `direct` is for a change of context, after which the fiber must go on before any other does.
    const settle: Task & { direct: Task } = { step: noop, direct: this }
    const wait = this.run.startWait(register, settle)
    if (wait.outcome) return wait.outcome
    this.wait = wait
    void new Promise<void>((resolve) => (settle.step = resolve)).then(() => this.run.schedule(this))
    if (this.isCancelled) wait.cancel()
    return undefined
  }

  /** Follows tail calls until there is an outcome or a suspension. */
  private settle(first: Step): Outcome<unknown> | undefined {
    try {
      let step = first
      while (step instanceof Lazy) step = step.outcome ?? step.call(this)
      return step
    } catch (error) {
      return Outcome.failed(error)
    }
  }

  private feed(continuation: Continuation, outcome: Outcome<unknown>): Step {
    try {
      return continuation(outcome, this)
    } catch (error) {
      return Outcome.failed(error)
    }
  }

  /** Lets go of `onExit`: an error's stack holds this fiber, and must not keep its handle from being collected. */
  private exit(outcome: Outcome<unknown>): void {
    const { onExit } = this
    this.onExit = undefined
    onExit?.resume(outcome)
  }

  private save(): void {
    const { leaving, saved } = this
    if (!leaving) return
    this.leaving = undefined
    if (!saved?.length) this.saved = leaving.reverse()
    else for (let i = leaving.length - 1; i >= 0; i--) saved.push(leaving[i] as Continuation)
  }
}

const noop = (): void => undefined
