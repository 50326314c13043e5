import { fromAnyCopy, type InstanceTest } from '@polyfx/kernel'
import type { Settings } from './options'

/**
 * One place where a value does not fit its codec.
 *
 * Long names and values are cut short. For a union, only the member that came closest is described, or the union as a
 * whole if none did. For a tagged union with an unknown tag, the known tags are listed.
 */
export interface DecodeIssue {
  /** Where, such as `$.items[0].name`. `$` is the whole value. */
  readonly path: string
  /** The name of the codec at that place. */
  readonly expected: string
  /**
   * What came, such as `42`, `"abc"`, `nothing` or `an array of 3 items`.
   *
   * The value of a field with a name like `token`, `password` or `api_key` is not shown.
   */
  readonly actual: string
  /** What the codec said, if it has a message of its own. */
  readonly message?: string
}

/**
 * The failure for input that is not text, is not JSON, or does not fit the codec.
 *
 * `reason` says which.
 */
export class DecodeError extends Error {
  override readonly name: 'DecodeError' = 'DecodeError' as const
  // Private, or printing the error would list the issues a second time.
  readonly #issues: ReadonlyArray<DecodeIssue>

  constructor(
    message: string,
    /**
     * What is wrong with the input.
     *
     * - `'encoding'`: the bytes are not valid text. The message has the line and column, or says that they are gzip or
     *   UTF-32.
     * - `'syntax'`: the text is not JSON. The message has the line, the column and what was expected, or says that it
     *   is empty or HTML.
     * - `'mismatch'`: the value does not fit the codec. The message has the first 10 places, and a count of the rest.
     *   In input of more than 5,000 values, counting stops at about 200, and the message says "at least".
     */
    readonly reason: 'encoding' | 'syntax' | 'mismatch',
    issues: ReadonlyArray<DecodeIssue> = [],
  ) {
    super(message)
    this.#issues = issues
  }

  /** The first 100 places that do not fit. It is empty unless `reason` is `'mismatch'`. */
  get issues(): ReadonlyArray<DecodeIssue> {
    return this.#issues
  }

  /** @internal */
  static override get [Symbol.hasInstance](): InstanceTest {
    return fromAnyCopy('DecodeError')
  }
}

/** The failure for input that is larger than `maxBytes`, or nested more deeply than `maxDepth`. */
export class LimitError extends Error {
  override readonly name: 'LimitError' = 'LimitError' as const

  constructor(
    message: string,
    /** The option that sets the limit. */
    readonly limit: 'maxBytes' | 'maxDepth',
    /** The value that option had. */
    readonly max: number,
  ) {
    super(message)
  }

  /** @internal */
  static override get [Symbol.hasInstance](): InstanceTest {
    return fromAnyCopy('LimitError')
  }
}

/** The error for input past `limit`. */
export function pastLimit(limit: LimitError['limit'], settings: Settings): LimitError {
  const max = settings[limit]
  const excess = limit === 'maxBytes' ? `is larger than ${max} bytes` : `is nested more than ${max} levels deep`
  return new LimitError(`${settings.where}: the input ${excess}. If that is expected, raise ${limit}.`, limit, max)
}
