import { fromAnyCopy, type InstanceTest } from '@polyfx/kernel'

/** The failure at a line that cannot be read. The lines before it have been delivered. */
export class LineError extends Error {
  override readonly name: 'LineError' = 'LineError' as const

  constructor(
    message: string,
    /** The number of the line, from 1. */
    readonly line: number,
    /** `'length'`: it is past `maxLength`. `'encoding'`: its bytes are not text. `'content'`: see `cause`. */
    readonly reason: 'length' | 'encoding' | 'content',
    options?: { readonly cause?: unknown },
  ) {
    super(`Line ${line}: ${message}`, options)
  }

  /** @internal */
  static override get [Symbol.hasInstance](): InstanceTest {
    return fromAnyCopy('LineError')
  }
}
