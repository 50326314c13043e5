import type { Decoder } from 'io-ts'
import { DecodeError, pastLimit } from './decode-errors'
import type { Settings } from './options'
import { deleteProtoKeys } from './screen'
import { syntaxFault } from './syntax'
import { validate } from './validate'

const QUOTE = 0x22
const BACKSLASH = 0x5c

/** What `codec` makes of JSON text. Throws a `LimitError` or a `DecodeError`. */
export const decodeText = <I, A>(codec: Decoder<I, A>, text: string, settings: Settings): A =>
  validate(codec, { value: parseJson(text, settings) }, settings)

/** The value of JSON text, safe to hand to a codec. Throws a `LimitError` or a `DecodeError`. */
function parseJson(text: string, settings: Settings): unknown {
  if (/^\s*[[{]/.test(text) && isDeeperThan(text, settings.maxDepth)) throw pastLimit('maxDepth', settings)
  let value: unknown
  try {
    value = JSON.parse(text)
  } catch {
    throw new DecodeError(`${settings.where}: the input is not valid JSON: ${syntaxFault(text)}`, 'syntax')
  }
  // The depth is known by now, so only a `__proto__` key, perhaps spelled with escapes, calls for a walk.
  if (/__proto__|\\u00[5-7]/.test(text)) deleteProtoKeys(value)
  return value
}

/** Counts brackets before parsing, so that megabytes of `[` cost no time or memory. */
function isDeeperThan(text: string, max: number): boolean {
  let depth = 0
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i)
    if (code === QUOTE) i = endOfString(text, i)
    else if (code === 0x5d || code === 0x7d) depth--
    else if ((code === 0x5b || code === 0x7b) && ++depth > max) return true
  }
  return false
}

function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let backslashes = 0
    while (text.charCodeAt(end - 1 - backslashes) === BACKSLASH) backslashes++
    if (backslashes % 2 === 0) return end
  }
  return text.length
}
