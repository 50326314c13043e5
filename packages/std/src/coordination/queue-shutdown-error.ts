import { fromAnyCopy, type InstanceTest } from '@polyfx/kernel'

/**
 * The error of a `Queue` or a `Topic` that has been shut down.
 *
 * An offer or a `publish` fails with it at once. A take or a `peek` fails with it when no item is left.
 */
export class QueueShutdownError extends Error {
  override readonly name: 'QueueShutdownError' = 'QueueShutdownError' as const

  constructor(message: string = 'The queue is shut down') {
    super(message)
  }

  /** @internal */
  static override get [Symbol.hasInstance](): InstanceTest {
    return fromAnyCopy('QueueShutdownError')
  }
}
