import type { Register, Waiter } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import type { MakeFiber, MakeFiberContext, Run, RunState, Task, Wait } from '@polyfx/runtime'
import { Fiber } from './fiber'
import { toNode, type URI } from './node'

/** A fiber that works through a `Run`, like any interpreter's. It is made when other code wraps `unsafeFiber`. */
class WrappedFiber extends Fiber {
  constructor(
    fa: Kind<URI, unknown>,
    private readonly run: Run<URI>,
    onExit: Waiter<unknown>,
  ) {
    // Its context is the run's, so it needs no snapshot and little of a run's state.
    const runState = { runtime: run.runtime, shouldYield: () => run.shouldYield(), lastId: 0 }
    super(toNode(fa), runState as RunState<URI>, undefined as never, onExit)
  }

  override schedule(task: Task): void {
    this.run.schedule(task)
  }

  protected override startWait(register: Register<unknown>): Wait {
    return this.run.startWait(register, this)
  }
}

const makeFiber: MakeFiber<URI> = (fa, run, onExit) => new WrappedFiber(fa, run, onExit)

/** Makes a fiber that is its own context. */
export const makeFiberContext: MakeFiberContext<URI> = (fa, runState, snapshot, onExit) =>
  new Fiber(toNode(fa), runState, snapshot, onExit)

/** The way to make a fiber of IO. The runtime uses `makeFiberContext`, which needs no second object. */
export const unsafeFiber: MakeFiber<URI> = /* @__PURE__ */ Object.assign(makeFiber, { makeFiberContext })
