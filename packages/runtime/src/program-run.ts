import type { Canceller, Register, Runtime, Waiter } from '@polyfx/async'
import type { Supervisor } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import type { Outcome } from '@polyfx/monad-error'
import { type AsyncContext, captureContext } from './async-context'
import { PendingWait } from './pending-wait'
import type { MakeFiber, Run, Task, Wait } from './run'
import { enqueue, enter, wake } from './task-queue'

/** Cancelling nested races nests `enter`. Past this depth the task is queued, to spare the stack. */
const MAX_NESTING = 32

let nesting = 0

/** One run of a program: its main fiber, and the services that all its fibers share. */
export class ProgramRun<F, A> implements Run<F>, Waiter<A>, Canceller {
  readonly context: AsyncContext = captureContext()
  readonly shouldYield: () => boolean
  private readonly usesDefaultQueue: boolean
  private main: (Task & Canceller) | undefined
  private endListeners: Set<() => void> | undefined = undefined

  constructor(
    private readonly makeFiber: MakeFiber<F>,
    readonly runtime: Runtime,
    fa: Kind<F, A>,
    private onExit: ((outcome: Outcome<A>) => void) | undefined,
  ) {
    this.shouldYield = runtime.shouldYield
    this.usesDefaultQueue = runtime.schedule === enqueue
    this.main = makeFiber(fa, this, this)
  }

  /** Runs the main fiber up to its first wait, within this call. */
  start(): this {
    if (this.main) this.enter(this.main)
    return this
  }

  cancel(): void {
    this.main?.cancel()
  }

  resume(outcome: Outcome<A>): void {
    const { onExit } = this
    // A fiber that outlives the run must not keep its result alive.
    this.main = this.onExit = undefined
    this.endListeners?.forEach((listener) => listener())
    this.endListeners = undefined
    onExit?.(outcome)
  }

  spawn<B>(fb: Kind<F, B>, onExit: Waiter<B>): Canceller {
    const fiber = this.makeFiber(fb, this, onExit)
    this.schedule(fiber)
    return fiber
  }

  onEnd(listener: () => void): () => void {
    if (this.main) (this.endListeners ??= new Set()).add(listener)
    else listener()
    return () => void this.endListeners?.delete(listener)
  }

  startWait<B>(register: Register<B, Supervisor<F>>, task: Task): Wait<B> {
    return new PendingWait<F, B>(this).start(register, task)
  }

  schedule(task: Task): void {
    if (this.usesDefaultQueue) wake(task, this)
    else this.scheduleOnRuntime(task)
  }

  /** Runs `task` now, in this run's context. */
  enter(task: Task): void {
    if (nesting >= MAX_NESTING) return this.schedule(task)
    nesting++
    try {
      enter(task, this)
    } finally {
      nesting--
    }
  }

  // Apart from `schedule`, which would otherwise pay for this closure's scope on every call.
  private scheduleOnRuntime(task: Task): void {
    this.runtime.schedule(() => enter(task, this))
  }
}
