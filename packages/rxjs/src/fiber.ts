/*
 * A fiber of ObservableK is a chain of observers. Each gets exactly one notification: `next` is success, `error`
 * is failure, and `complete`, with no value, is cancellation.
 *
 * - A bind hands its own downstream observer to the next source, so a loop does not nest subscriptions as
 *   `concatMap` would.
 * - Subscribing and notifying are always the last thing that a function does, and go through the fiber. When the
 *   native stack gets deep, the fiber parks that call, lets the stack unwind, and makes it from `step`.
 * - Unsubscribing from the fiber's `Subscription` is the request to cancel. An unmasked wait is its teardown. The
 *   observers stay connected, so that finalizers can run and a result can still arrive.
 */
import type { Canceller, Register, Waiter } from '@polyfx/async'
import type { Supervisor } from '@polyfx/concurrent'
import { Outcome } from '@polyfx/monad-error'
import type { Run, Task, Wait } from '@polyfx/runtime'
import { type Observer, Subscription } from 'rxjs'
import type { URI } from './uri'

/** Receives the one notification of an effect. */
export type Sink = Observer<unknown>

/** Something that a fiber can subscribe to. */
export interface Source {
  connect(fiber: Fiber, sink: Sink): void
}

/** One `uncancellable` region. */
export interface Mask {
  readonly outer: Mask | undefined
}

const MAX_DEPTH = 128

const replay = (outcome: Outcome<unknown>): Source => ({ connect: (fiber, sink) => fiber.emit(sink, outcome) })

const unlessCancelled = (source: Source): Source => ({
  connect: (fiber, sink) => (fiber.isCancelled ? fiber.complete(sink) : fiber.subscribe(source, sink)),
})

/** A fiber of ObservableK. */
export class Fiber implements Task, Canceller {
  mask: Mask | undefined = undefined
  private readonly subscription = new Subscription()
  private depth = 0
  private sink: Sink
  private wait: Wait | undefined = undefined
  private teardown: (() => void) | undefined = undefined
  private overflowed = false

  constructor(
    private source: Source | undefined,
    readonly run: Run<URI>,
    onExit: Waiter<unknown>,
  ) {
    this.sink = new ExitSink(onExit)
  }

  get isCancelled(): boolean {
    return this.subscription.closed && this.mask === undefined
  }

  cancel(): void {
    this.subscription.unsubscribe()
  }

  step(): void {
    do {
      const { source, sink, wait, teardown } = this
      if (teardown) this.subscription.remove(teardown)
      this.source = this.wait = this.teardown = undefined
      this.overflowed = false
      this.depth = 0
      if (wait?.outcome) this.emit(sink, wait.outcome)
      else source?.connect(this, sink)
    } while (this.overflowed)
  }

  subscribe(source: Source, sink: Sink): void {
    if (++this.depth > MAX_DEPTH) this.unwind(source, sink)
    else source.connect(this, sink)
  }

  next(sink: Sink, value: unknown): void {
    if (++this.depth > MAX_DEPTH) this.unwind(replay(Outcome.completed(value)), sink)
    else sink.next(value)
  }

  error(sink: Sink, error: unknown): void {
    if (++this.depth > MAX_DEPTH) this.unwind(replay(Outcome.failed(error)), sink)
    else sink.error(error)
  }

  complete(sink: Sink): void {
    if (++this.depth > MAX_DEPTH) this.unwind(replay(Outcome.cancelled), sink)
    else sink.complete()
  }

  emit(sink: Sink, outcome: Outcome<unknown>): void {
    if (outcome._tag === 'Completed') this.next(sink, outcome.value)
    else if (outcome._tag === 'Failed') this.error(sink, outcome.error)
    else this.complete(sink)
  }

  /** Subscribes on the fiber's next turn, unless it has been cancelled by then. */
  pause(source: Source, sink: Sink): void {
    this.source = unlessCancelled(source)
    this.sink = sink
    this.run.schedule(this)
  }

  /** Starts a wait, whose outcome goes to `sink`. */
  listen(register: Register<unknown, Supervisor<URI>>, sink: Sink): void {
    const wait = this.run.startWait(register, this)
    if (wait.outcome) return this.emit(sink, wait.outcome)
    this.wait = wait
    this.sink = sink
    if (!this.mask) this.subscription.add((this.teardown = () => wait.cancel()))
  }

  private unwind(source: Source, sink: Sink): void {
    this.source = source
    this.sink = sink
    this.overflowed = true
  }
}

class ExitSink implements Sink {
  constructor(private onExit: Waiter<unknown> | undefined) {}

  next(value: unknown): void {
    this.exit(Outcome.completed(value))
  }

  error(error: unknown): void {
    this.exit(Outcome.failed(error))
  }

  complete(): void {
    this.exit(Outcome.cancelled)
  }

  /** Lets go of `onExit`: an error's stack holds this observer, and must not keep the handle from being collected. */
  private exit(outcome: Outcome<unknown>): void {
    const { onExit } = this
    this.onExit = undefined
    onExit?.resume(outcome)
  }
}
