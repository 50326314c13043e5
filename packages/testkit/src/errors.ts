import { fromAnyCopy, type InstanceTest } from '@polyfx/kernel'

/** A program on virtual time can never finish: it waits for something that will not come, or it never stops. */
export class StuckError extends Error {
  override readonly name: 'StuckError' = 'StuckError' as const

  /** @param reason `'blocked'` if nothing is left to run; `'endless'` if the step limit was reached. */
  constructor(
    readonly reason: 'blocked' | 'endless',
    message: string,
  ) {
    super(message)
  }

  /** @internal */
  static override get [Symbol.hasInstance](): InstanceTest {
    return fromAnyCopy('StuckError')
  }
}

/**
 * `explore` found an ordering under which the program goes wrong.
 *
 * `cause` is what went wrong.
 */
export class OrderingError extends Error {
  override readonly name: 'OrderingError' = 'OrderingError' as const

  /** @param seed The seed that replays it. */
  constructor(
    readonly seed: number,
    cause: unknown,
  ) {
    super(`explore: failed under one ordering. Replay it with { seed: ${seed}, runs: 1 }.\n${show(cause)}`, { cause })
  }

  /** @internal */
  static override get [Symbol.hasInstance](): InstanceTest {
    return fromAnyCopy('OrderingError')
  }
}

/**
 * `cancelEverywhere` found a step at which a cancel does harm.
 *
 * The message says which line each `fx` block was at when the cancel came, and `cause` is what went wrong.
 */
export class CancelSafetyError extends Error {
  override readonly name: 'CancelSafetyError' = 'CancelSafetyError' as const

  /** @param step The step before which the cancel came, from 1; `undefined` if the program was not cancelled. */
  constructor(
    readonly step: number | undefined,
    where: string,
    cause: unknown,
  ) {
    super(`cancelEverywhere: failed ${where}\n${show(cause)}`, { cause })
  }

  /** @internal */
  static override get [Symbol.hasInstance](): InstanceTest {
    return fromAnyCopy('CancelSafetyError')
  }
}

/**
 * `verify` found a run that goes wrong.
 *
 * The message lists the events of that run in order, and marks each deviation with a `>`. `cause` is what was thrown or
 * reported, if anything.
 */
export class VerifyError extends Error {
  override readonly name: 'VerifyError' = 'VerifyError' as const
  /** Give it to `verify` as the option `replay`, to run only that run. */
  readonly replay: string
  /** The part of the message that says what happened, a line for each event. */
  readonly story: string

  constructor(message: string, options: { readonly replay: string; readonly story: string; readonly cause?: unknown }) {
    super(message, options)
    this.replay = options.replay
    this.story = options.story
    // Or the console would print it twice.
    Object.defineProperty(this, 'story', { enumerable: false })
  }

  /** @internal */
  static override get [Symbol.hasInstance](): InstanceTest {
    return fromAnyCopy('VerifyError')
  }
}

/** Text for any thrown value. */
export function show(error: unknown): string {
  try {
    const isError = typeof (error as Partial<Error> | undefined)?.message === 'string'
    return typeof error === 'object' && !isError ? JSON.stringify(error) : String(error)
  } catch {
    return Object.prototype.toString.call(error)
  }
}

/**
 * Throws a `TypeError` for an instance in place of its `make`, or an effect in place of the function that builds it.
 */
export function requireFunctions(make: unknown, build: unknown): void {
  if (typeof make !== 'function') throw new TypeError('The test kit takes makeIO or its like, and not the instance')
  if (typeof build !== 'function') throw new TypeError('The test kit takes a function, (F) => …, and not what it gives')
}
