import { expected, limit, openOptionsError, optional, throwIf } from '@polyfx/kernel'

/** The limit of `decode`. Past it, the effect fails with a `LimitError`. */
export interface DecodeOptions {
  /** How many arrays and objects may lie inside one another. 256 by default; `Infinity` turns the check off. */
  readonly maxDepth?: number | undefined
}

/** The limits of `decodeJson`, and how it reads bytes. */
export interface DecodeJsonOptions extends DecodeOptions {
  /** The size of the input, with a string measured as UTF-8. 32 MiB by default; `Infinity` turns the check off. */
  readonly maxBytes?: number | undefined
  /** The encoding of bytes that have no byte-order mark, such as `'windows-1252'`. UTF-8 by default. */
  readonly encoding?: string | undefined
}

/** What `fetch` takes, and the options of `decodeJson`. `maxBytes` counts the body after decompression. */
export interface FetchJsonOptions extends RequestInit, DecodeJsonOptions {
  /** Stands in for the platform's `fetch`, as for a proxy or a test. */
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
