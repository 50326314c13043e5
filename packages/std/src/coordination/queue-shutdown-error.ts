import { fromAnyCopy, type InstanceTest } from '@polyfx/kernel'

/** The failure of an offer to a queue that is shut down, and of a take once that queue is also empty. */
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
