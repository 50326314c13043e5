import { fromAnyCopy, type InstanceTest } from '@polyfx/kernel'

/**
 * The error of `scope.fork` or `runInScope` on a scope that is closed or closing.
 *
 * The effect was not started.
 */
export class ScopeClosedError extends Error {
  override readonly name: 'ScopeClosedError' = 'ScopeClosedError' as const

  constructor() {
    super('Scope.fork: the scope is closed. Fork while its Resource is held, or in a scope that lives longer.')
  }

  /** @internal */
  static override get [Symbol.hasInstance](): InstanceTest {
    return fromAnyCopy('ScopeClosedError')
  }
}
