import { fromAnyCopy, type InstanceTest } from './copies'

/** The failure of `Stream.fromCallback` and `streamFromObservable` when an item finds no room. */
export class BufferFullError extends Error {
  override readonly name: 'BufferFullError' = 'BufferFullError' as const

  /** @param capacity How many items were waiting. */
  constructor(readonly capacity: number) {
    super(`A stream was given an item while ${capacity} were waiting. Raise capacity, or let whenFull drop.`)
  }

  /** @internal */
  static override get [Symbol.hasInstance](): InstanceTest {
    return fromAnyCopy('BufferFullError')
  }
}
