import { notAnEffect } from '@polyfx/functor'
import type { Fiber, Mask, Sink, Source } from './fiber'
import { Single } from './single'
import { URI } from './uri'

/** A user's function, with its types erased. */
export type Callback = (argument: never) => unknown

const sendValue = (fiber: Fiber, sink: Sink, value: unknown): void => fiber.next(sink, value)

const sendError = (fiber: Fiber, sink: Sink, error: unknown): void => fiber.error(sink, error)

/** The source of one value. */
export const just = (value: unknown): Single<unknown, undefined> => new Single(sendValue, value, undefined)

/** The source of one error. */
export const failure = (error: unknown): Single<unknown, undefined> => new Single(sendError, error, undefined)

/** The source that `f` makes of `argument`. A throw, or anything but an effect, gives one that fails. */
export function project(where: string, f: Callback, argument: unknown): Source & { kind: unknown } {
  try {
    const result = f(argument as never)
    return result instanceof Single ? result : failure(notAnEffect(where, URI, f, result))
  } catch (error) {
    return failure(error)
  }
}

/** Passes every notification on. Each operator overrides the one that it reacts to. */
class OperatorSink<T> implements Sink {
  constructor(
    protected readonly fiber: Fiber,
    protected readonly destination: Sink,
    protected readonly operand: T,
  ) {}

  next(value: unknown): void {
    this.fiber.next(this.destination, value)
  }

  error(error: unknown): void {
    this.fiber.error(this.destination, error)
  }

  complete(): void {
    this.fiber.complete(this.destination)
  }
}

/** The observer of `map`. */
export class MapSink extends OperatorSink<Callback> {
  override next(value: unknown): void {
    const { operand: f } = this
    let mapped: unknown
    try {
      mapped = f(value as never)
    } catch (error) {
      return this.error(error)
    }
    super.next(mapped)
  }
}

/** The observer of `chain`. */
export class ChainSink extends OperatorSink<Callback> {
  override next(value: unknown): void {
    const { fiber, destination, operand: f } = this
    if (fiber.isCancelled) fiber.complete(destination)
    else if (fiber.run.shouldYield()) fiber.pause(projectLater(f, value), destination)
    else fiber.subscribe(project('chain', f, value), destination)
  }
}

const projectLater = (f: Callback, value: unknown): Source => ({
  connect: (fiber, sink) => fiber.subscribe(project('chain', f, value), sink),
})

/** The observer of `handleErrorWith`. */
export class CatchSink extends OperatorSink<Callback> {
  override error(error: unknown): void {
    const { fiber, destination } = this
    const recovery = project('handleErrorWith', this.operand, error)
    if (recovery.kind === sendValue || recovery.kind === sendError) fiber.subscribe(recovery, destination)
    else if (fiber.isCancelled) fiber.complete(destination)
    else if (fiber.run.shouldYield()) fiber.pause(recovery, destination)
    else fiber.subscribe(recovery, destination)
  }
}

/** Puts a mask back, whatever the notification. */
class UnmaskSink extends OperatorSink<Mask | undefined> {
  override next(value: unknown): void {
    this.fiber.mask = this.operand
    super.next(value)
  }

  override error(error: unknown): void {
    this.fiber.mask = this.operand
    super.error(error)
  }

  override complete(): void {
    this.fiber.mask = this.operand
    super.complete()
  }
}

/** Switches the fiber to `mask`, and gives the observer that switches it back. */
export function underMask(fiber: Fiber, sink: Sink, mask: Mask | undefined): Sink {
  const unmask = new UnmaskSink(fiber, sink, fiber.mask)
  fiber.mask = mask
  return unmask
}

/** The observer of `onCancel`. */
export class OnCancelSink extends OperatorSink<Source> {
  override complete(): void {
    const { fiber } = this
    const after = underMask(fiber, this.destination, { outer: fiber.mask })
    fiber.subscribe(this.operand, new FinalizerSink(fiber, after, undefined))
  }
}

/** Goes on with the cancel, however its finalizer ended. */
class FinalizerSink extends OperatorSink<undefined> {
  override next(): void {
    this.complete()
  }

  override error(error: unknown): void {
    this.fiber.run.runtime.reportError(error)
    this.complete()
  }
}
