import { expected, limit, openOptionsError, optional, throwIf } from '@polyfx/kernel'

/** The options of `decode`. */
export interface DecodeOptions {
  /**
   * How many arrays and objects may lie inside one another. The default is 256.
   *
   * Deeper input fails with a `LimitError`. `Infinity` turns the check off, but input that is too deep for the stack is
   * then still a `LimitError`.
   */
  readonly maxDepth?: number | undefined
}

/** The options of `decodeJson`. */
export interface DecodeJsonOptions extends DecodeOptions {
  /**
   * The most bytes of input, with a string measured as UTF-8. The default is 32 MiB, and `Infinity` turns the check
   * off.
   *
   * Larger input fails with a `LimitError`. The body of a reply is measured after decompression, and is read no
   * further. A cancel cannot interrupt decoding, so for input from strangers set this near the size that you expect.
   */
  readonly maxBytes?: number | undefined
  /**
   * The encoding of bytes that have no byte-order mark, such as `'windows-1252'`. The default is UTF-8.
   *
   * UTF-16 is recognised by itself, but a legacy code page is never guessed.
   */
  readonly encoding?: string | undefined
}

/**
 * The options of `fetchJson` and `fetchJsonResponse`: all that `fetch` takes, and those of `decodeJson`.
 *
 * - `headers`: `Accept` is `application/json` unless you set it.
 * - `body`: an object is not turned into JSON, so pass `JSON.stringify(value)`. A stream or a generator can be sent
 *   only once, and a second run fails with a `TypeError`. To retry an upload, make the stream and the call inside
 *   `F.defer`.
 * - `signal`: if you abort it, the effect fails with the signal's reason. Any number of calls can share one.
 * - `redirect`: a redirect to another origin drops `Authorization` and `Cookie`, but a header of your own, such as
 *   `X-Api-Key`, goes along. With such a key, pass `'error'` or `'manual'`.
 */
export interface FetchJsonOptions extends RequestInit, DecodeJsonOptions {
  /**
   * Replaces the platform's `fetch`, as for a proxy or a test.
   *
   * It may return a `Response` like that of node-fetch or React Native.
   */
  readonly fetch?: ((url: string, init: RequestInit) => Promise<Response>) | undefined
}

/** Checked options, and what an error should say and hide. */
export interface Settings {
  /** The function or the request that an error message starts with. */
  readonly where: string
  readonly maxBytes: number
  readonly maxDepth: number
  readonly encoding: string | undefined
  /** Texts that no error may print. */
  readonly secrets: ReadonlyArray<string>
}

const limits = { maxBytes: optional(limit(1)), maxDepth: optional(limit(1)) }

/** Checks the codec and the options of a call, and fills in the defaults. Throws on misuse. */
export function settingsOf(where: string, codec: unknown, options: DecodeJsonOptions | undefined): Settings {
  if (typeof (codec as { validate?: unknown } | null | undefined)?.validate !== 'function') {
    throw expected(where, 'an io-ts codec, such as t.type({ … })', codec)
  }
  if (options !== undefined) throwIf(openOptionsError(where, options, limits, 'an object of options'))
  const { maxBytes = 32 * 1024 * 1024, maxDepth = 256, encoding } = options ?? {}
  if (encoding !== undefined && !isEncoding(encoding)) {
    throw new RangeError(`${where}: encoding must be a name that TextDecoder knows, such as 'windows-1252'`)
  }
  return { where, maxBytes, maxDepth, encoding, secrets: [] }
}

/** Whether this platform can decode text in the encoding of that name. */
export function isEncoding(label: string): boolean {
  try {
    new TextDecoder(label)
    return true
  } catch {
    return false
  }
}
