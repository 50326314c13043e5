import { fromAnyCopy, type InstanceTest } from '@polyfx/kernel'

/**
 * The failure of `Stream.lines` or `decodeJsonLines` at a line that cannot be read.
 *
 * The lines before it have been delivered.
 */
export class LineError extends Error {
  override readonly name: 'LineError' = 'LineError' as const

  constructor(
    message: string,
    /** The number of the line, from 1. */
    readonly line: number,
    /**
     * What is wrong with the line.
     *
     * - `'length'`: it is longer than `maxLength`. The rest of it is not read.
     * - `'encoding'`: its bytes are not valid UTF-8, or UTF-16 after a byte-order mark.
     * - `'content'`: in `decodeJsonLines`, it is not JSON, does not fit the codec or is deeper than `maxDepth`. `cause`
     *   is the `DecodeError` or `LimitError`, or what the codec threw.
     */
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
