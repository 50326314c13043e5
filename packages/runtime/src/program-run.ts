import type { Canceller, Runtime, Waiter } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import { running } from '@polyfx/monad'
import type { Outcome } from '@polyfx/monad-error'
import { cancelOnAbort } from './abort'
import { capture } from './async-context'
import { currentFiber } from './context'
import type { FiberContext, MakeFiberContext, RunState } from './fiber-context'
import { enqueue, startRun } from './task-queue'

const HEAD_START_STEPS = 2048

/** One run of a program: its main fiber, and the services that all its fibers share. */
export class ProgramRun<F, A> implements RunState<F>, Waiter<A>, Canceller {
  readonly shouldYield: () => boolean
  readonly usesDefaultQueue: boolean
  lastId = 0
  liveCount = 0
  older: RunState<F>['older'] = undefined
  main: FiberContext<F> | undefined
  /** Its place in the list of every run, if that is kept. */
  listing?: object | undefined
  /** How it ended, if it had no `onExit` then. Whoever takes this must unset it. */
  outcome: Outcome<A> | undefined = undefined
  private headStart = 0
  private stopWatching: (() => void) | undefined = undefined
  private endListeners: Set<() => void> | undefined = undefined

  constructor(
    readonly makeFiberContext: MakeFiberContext<F>,
    readonly runtime: Runtime,
    fa: Kind<F, A>,
    public onExit: ((outcome: Outcome<A>) => void) | undefined,
  ) {
    this.usesDefaultQueue = runtime.schedule === enqueue
    const isNested = !this.usesDefaultQueue && currentFiber()?.runtime.shouldYield === runtime.shouldYield
    this.shouldYield = isNested ? this.afterHeadStart() : runtime.shouldYield
    this.main = makeFiberContext(fa, this, capture(), this)
  }

  /** Runs the main fiber up to its first wait, within this call. `signal` cancels it, and must not be aborted yet. */
  start(signal?: AbortSignal): this {
    if (signal) this.stopWatching = cancelOnAbort(signal, this)
    this.main?.enter(this.main, startRun)
    this.headStart = 0
    if (this.liveCount > 0) this.listing = running.onRun?.(this)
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
    this.stopWatching?.()
    this.endListeners = this.stopWatching = undefined
    if (onExit) onExit(outcome)
    else this.outcome = outcome
  }

  onEnd(listener: () => void): () => void {
    if (this.main) (this.endListeners ??= new Set()).add(listener)
    else listener()
    return () => void this.endListeners?.delete(listener)
  }

  /** A runtime with its own queue, such as a virtual one, must keep the runs that its fibers start in order too. */
  private afterHeadStart(): () => boolean {
    this.headStart = HEAD_START_STEPS
    return () => this.headStart-- <= 0 && this.runtime.shouldYield()
  }
}
