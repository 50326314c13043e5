import { fromAnyCopy, type InstanceTest } from '@polyfx/kernel'

/**
 * The error of `get` or `use` on a pool that is closed or closing.
 *
 * Nothing was borrowed.
 */
export class PoolClosedError extends Error {
  override readonly name: 'PoolClosedError' = 'PoolClosedError' as const

  constructor() {
    super('Pool.get: the pool is closed. Use it only while its Resource is held.')
  }

  /** @internal */
  static override get [Symbol.hasInstance](): InstanceTest {
    return fromAnyCopy('PoolClosedError')
  }
}
