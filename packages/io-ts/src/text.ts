import { markedEncoding } from '@polyfx/kernel'
import { DecodeError, pastLimit } from './decode-errors'
import type { Settings } from './options'

/** Bytes, as `fs`, `fetch` and sockets give them. */
export type Bytes = ArrayBuffer | ArrayBufferView

type Fallback = () => string | undefined

/** Whether `value` is bytes, of any realm. */
export const isBytes = (value: unknown): value is Bytes =>
  ArrayBuffer.isView(value) || Object.prototype.toString.call(value) === '[object ArrayBuffer]'

/**
 * The text of `input`, without a byte-order mark. `fallback` gives an encoding to try if the bytes are not UTF-8.
 * Throws a `LimitError` or a `DecodeError`.
 */
export function textOf(input: string | Bytes, settings: Settings, fallback?: Fallback): string {
  if (isLargerThan(input, settings.maxBytes)) throw pastLimit('maxBytes', settings)
  const text = typeof input === 'string' ? input : decodeBytes(viewOf(input), settings, fallback)
  return text.replace(/^\uFEFF+/, '')
}

function isLargerThan(input: string | Bytes, max: number): boolean {
  if (typeof input !== 'string') return input.byteLength > max
  // A UTF-16 unit takes one to three bytes, so most strings need no measuring.
  return input.length > max || (input.length * 3 > max && new TextEncoder().encode(input).length > max)
}

const viewOf = (bytes: Bytes): Uint8Array =>
  ArrayBuffer.isView(bytes) ? new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength) : new Uint8Array(bytes)

function decodeBytes(bytes: Uint8Array, { where, encoding: given }: Settings, fallback: Fallback | undefined): string {
  const notText = (why: string): DecodeError =>
    new DecodeError(`${where}: the bytes are not valid text: ${why}`, 'encoding')
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) throw notText('they are compressed with gzip. Decompress them first.')
  const marked = evidentEncoding(bytes)
  if (marked === 'utf-32') throw notText('they look like UTF-32 or binary data. Save them as UTF-8.')
  const known = marked ?? given
  const encoding = known ?? 'utf-8'
  const orElse = (other: string | undefined): string | undefined => (other ? strictly(bytes, other) : undefined)
  const text = strictly(bytes, encoding) ?? (known ? undefined : orElse(fallback?.()))
  if (text !== undefined) return text
  const lenient = new TextDecoder(encoding).decode(bytes)
  const advice = known ? '' : " Save them as UTF-8, or name their encoding, as in { encoding: 'windows-1252' }."
  throw notText(`they are not ${encoding.toUpperCase()} at ${placeOf(lenient, lenient.indexOf('\uFFFD'))}.${advice}`)
}

/** The encoding that the first bytes show. JSON starts with ASCII, so a zero there marks a wide encoding too. */
function evidentEncoding(bytes: Uint8Array): string | undefined {
  const [a, b, c, d] = bytes
  if ((a === 0 && b === 0) || (c === 0 && d === 0)) return 'utf-32'
  return markedEncoding(bytes) ?? (b === 0 ? 'utf-16le' : a === 0 ? 'utf-16be' : undefined)
}

/** Making a decoder costs more than a small reply does. This one never streams, so it holds no state. */
let utf8: TextDecoder | undefined

function strictly(bytes: Uint8Array, encoding: string): string | undefined {
  const isUtf8 = encoding === 'utf-8'
  const make = (): TextDecoder => new TextDecoder(encoding, { fatal: true })
  const decoder = isUtf8 ? (utf8 ??= make()) : make()
  try {
    // Some versions of Node read windows-1252 as Latin-1, and so lose `€`, unless they are asked to stream.
    return isUtf8 ? decoder.decode(bytes) : decoder.decode(bytes, { stream: true }) + decoder.decode()
  } catch {
    return undefined
  }
}

/** The line and column of `offset`, counted from 1. */
export function placeOf(text: string, offset: number): string {
  const breaks = /\r\n?|\n/g
  let line = 1
  let start = 0
  while (breaks.test(text) && breaks.lastIndex <= offset) {
    line++
    start = breaks.lastIndex
  }
  return `line ${line}, column ${offset - start + 1}`
}
