import type { Canceller, Register, Waiter } from '@polyfx/async'
import type { Supervisor } from '@polyfx/concurrent'
import type { Outcome } from '@polyfx/monad-error'
import type { Snapshot } from './async-context'
import { FiberContext, type MakeFiberContext, type RunState } from './fiber-context'
import { PendingWait } from './pending-wait'
import type { MakeFiber, Run, Task, Wait } from './run'

/** A wait that wakes a task of the interpreter's choice. */
class TaskWait<A> extends PendingWait<A> {
  constructor(private task: Task | undefined) {
    super()
  }

  override takeTask(): Task | undefined {
    const { task } = this
    this.task = undefined
    return super.takeTask() && task
  }
}

/** The context of a fiber that an interpreter's `unsafeFiber` made. It is the `Run` that the fiber is handed. */
class FiberAdapter<F> extends FiberContext<F> implements Run<F>, Waiter<unknown> {
  wait: PendingWait<unknown> | undefined = undefined
  fiber: (Task & Canceller) | undefined = undefined
  readonly shouldYield: () => boolean

  // Spelt out, as the constructor that the compiler would write spreads its arguments, which is slow.
  constructor(runState: RunState<F>, snapshot: Snapshot, onExit: Waiter<unknown>) {
    super(runState, snapshot, onExit)
    this.shouldYield = runState.shouldYield
  }

  step(): void {
    this.fiber?.step()
  }

  cancel(): void {
    this.fiber?.cancel()
  }

  startWait<A>(register: Register<A, Supervisor<F>>, task: Task): Wait<A> {
    const wait = new TaskWait<A>(task).start(register, this)
    if (!wait.outcome) this.wait = wait as PendingWait<unknown>
    return wait
  }

  override schedule(task: Task): void {
    if (this.wait?.outcome) this.wait = undefined
    super.schedule(task)
  }

  resume(outcome: Outcome<unknown>): void {
    this.wait = this.fiber = undefined
    this.exit(outcome)
  }
}

/**
 * How a run makes the fibers of an interpreter. One that has `makeFiberContext` makes a fiber and its context as one
 * object, which is smaller and quicker.
 */
export function fiberMaker<F>(
  makeFiber: MakeFiber<F> & { readonly makeFiberContext?: MakeFiberContext<F> },
): MakeFiberContext<F> {
  const adapted: MakeFiberContext<F> = (fa, runState, snapshot, onExit) => {
    const adapter = new FiberAdapter(runState, snapshot, onExit)
    adapter.fiber = makeFiber(fa, adapter, adapter)
    return adapter
  }
  return makeFiber.makeFiberContext ?? adapted
}
