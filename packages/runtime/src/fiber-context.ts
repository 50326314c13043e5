/*
 * The runtime's side of one fiber: its context, its place among the others, and its way to the task queue. Every
 * interpreter's fibers have one, and need not know of it.
 *
 * - Every task of a fiber runs through `perform`, which puts the fiber's stores and zone in place.
 * - `locals` is never changed, only replaced, so a child can start with its parent's.
 * - A fiber holds its parent only if the parent waits for it, and so is alive anyway.
 */
import type { Canceller, Runtime, Waiter } from '@polyfx/async'
import type { AwaitedExit, NamedExit, Supervisor } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { type OpenBlock, running } from '@polyfx/monad'
import { done, type Outcome } from '@polyfx/monad-error'
import { copyOf, recapture, type Snapshot } from './async-context'
import { joinFamily, leaveFamily, type Relative } from './family'
import type { Contended } from './holders'
import type { PendingWait, WaitingFiber } from './pending-wait'
import { register, type Registry } from './registry'
import type { Task } from './run'
import { enter, type Owner, wake } from './task-queue'

/** The values of a fiber's `Local`s. */
export type Locals = ReadonlyMap<object, unknown> | undefined

/** What all the fibers of one run share. */
export interface RunState<F> extends Pick<Supervisor<F>, 'runtime' | 'onEnd'>, Registry<FiberContext<F>> {
  readonly shouldYield: () => boolean
  readonly usesDefaultQueue: boolean
  /** The main fiber, until it ends. */
  readonly main: FiberContext<F> | undefined
  lastId: number
  /** How many of its fibers have not ended. */
  liveCount: number
  /** The Scopes that it has open, in which other runs may have fibers. */
  scopes?: Set<Contended>
  /** The run in whose Scope it has a fiber. */
  host?: object
  readonly makeFiberContext: MakeFiberContext<F>
}

/** Makes a fiber that has not started, and will begin in `snapshot`. */
export type MakeFiberContext<F> = (
  fa: Kind<F, unknown>,
  runState: RunState<F>,
  snapshot: Snapshot,
  onExit: Waiter<unknown>,
) => FiberContext<F>

/** What a `Runtime` is given to schedule. A fiber's own task says whose it is, for the test kit to choose among them. */
export type QueuedTask = (() => void) & { fiber?: FiberContext<unknown> }

/** Cancelling nested races nests `enter`. Past this depth the task is queued, to spare the stack. */
const MAX_NESTING = 32

let nesting = 0

/** The wait that `moveTo` has just begun, and the stores in which its fiber goes on. */
let move: { readonly fiber: unknown; readonly waiter: Waiter<void>; readonly to: Snapshot } | undefined

/** A fiber, less the way in which its interpreter takes a step. */
export abstract class FiberContext<F> implements Canceller, Owner, Relative, WaitingFiber<F> {
  readonly id: number
  /** The parent if that waits for this fiber, and otherwise only its id. */
  parent: FiberContext<F> | number | undefined = undefined
  locals: Locals = undefined
  block: OpenBlock | undefined = undefined
  before: Relative = this
  after: Relative = this
  isHead = true

  constructor(
    readonly runState: RunState<F>,
    public snapshot: Snapshot,
    public onExit: NamedExit<unknown> | undefined,
  ) {
    this.id = ++runState.lastId
    runState.liveCount++
  }

  abstract step(): void

  abstract cancel(): void

  /** The wait that it began last, if it has not gone on since. */
  abstract get wait(): PendingWait<unknown> | undefined

  get runtime(): Runtime {
    return this.runState.runtime
  }

  get traces(): boolean {
    return this.runState.runtime.traces !== false
  }

  get isAlive(): boolean {
    return this.onExit !== undefined
  }

  get isPreempted(): boolean {
    return this.isAlive && this.runState.usesDefaultQueue && !this.wait
  }

  get awaitedBy(): FiberContext<F> | undefined {
    return typeof this.parent === 'object' ? this.parent : undefined
  }

  onEnd(listener: () => void): () => void {
    return this.runState.onEnd(listener)
  }

  spawn<A>(fa: Kind<F, A>, onExit: Waiter<A>): Canceller {
    const child = this.runState.makeFiberContext(fa, this.runState, this.takeSnapshot(), onExit)
    const { isAwaited } = onExit as Partial<AwaitedExit<A>>
    child.parent = isAwaited ? this : this.id
    child.locals = this.locals
    if (isAwaited && this.isAlive) joinFamily(child, this)
    else register(child)
    child.schedule(child)
    return child
  }

  schedule(task: Task): void {
    if (this.runState.usesDefaultQueue) wake(task, this)
    else this.scheduleOnRuntime(task)
  }

  /** Runs `task` now, as a step of this fiber. */
  enter(task: Task, how: typeof enter = enter): void {
    if (nesting >= MAX_NESTING) return this.schedule(task)
    nesting++
    try {
      how(task, this)
    } finally {
      nesting--
    }
  }

  perform(first: Task): void {
    // Leaving a zone can run other code, and so other fibers, between a `moveTo` and its `arrive`.
    const outer = move
    for (let task: Task | undefined = first; task; task = move?.fiber === this ? this.arrive(move) : undefined) {
      this.snapshot.runInAsyncScope(this.stepAndKeep, this, task)
    }
    move = outer
  }

  bindContext(task: () => void): () => void {
    const snapshot = this.takeSnapshot()
    return () => this.enter({ step: () => copyOf(snapshot).runInAsyncScope(task, undefined, undefined) })
  }

  /** This fiber's stores and zone as they are now, for another to keep. */
  takeSnapshot(): Snapshot {
    return running.fiber === this ? recapture(this.snapshot) : copyOf(this.snapshot)
  }

  /**
   * Ends the wait of `waiter` with the stores `to` in place. Those can change only between two steps, so the fiber
   * stops, and goes on at once, ahead of any other.
   */
  moveTo(to: Snapshot, waiter: Waiter<void>): void {
    move = { fiber: this, waiter, to }
  }

  /** Lets go of `onExit`: an error's stack holds this fiber, and must not keep its handle from being collected. */
  protected exit(outcome: Outcome<unknown>): void {
    const { onExit } = this
    this.onExit = undefined
    this.runState.liveCount--
    leaveFamily(this)
    onExit?.resume(outcome)
    this.parent = undefined
  }

  private stepAndKeep(task: Task): void {
    task.step()
    if (this.onExit) this.snapshot = recapture(this.snapshot)
  }

  private arrive({ waiter, to }: NonNullable<typeof move>): Task | undefined {
    move = undefined
    this.snapshot = to
    const task: (Task & { readonly direct?: Task }) | undefined = this.wait?.takeTask()
    waiter.resume(done)
    // An interpreter that wakes its fibers through a promise names a way that does not.
    return task?.direct ?? task
  }

  // Apart from `schedule`, which would otherwise pay for this closure's scope on every call.
  private scheduleOnRuntime(task: Task): void {
    const queued: QueuedTask = () => enter(task, this)
    queued.fiber = this as FiberContext<unknown>
    this.runtime.schedule(queued)
  }
}
