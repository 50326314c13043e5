import { markedEncoding } from '@polyfx/kernel'

const LF = 0x0a
const CR = 0x0d
const STREAMING = { stream: true }

/** Turns chunks of bytes into text. They are UTF-8, unless a byte-order mark says UTF-16. The mark is kept. */
export class Decoder {
  /** Set when the text that was last given is followed by bytes that are not valid. */
  broken = false
  encoding = 'utf-8'
  private decoder: TextDecoder | undefined = undefined
  /** A first byte that came alone, which is too little to tell the encoding by. */
  private held: Uint8Array | undefined = undefined

  decode(chunk: Uint8Array): string {
    const bytes = this.held ? Uint8Array.from([...this.held, ...chunk]) : chunk
    this.held = undefined
    if (!this.decoder) {
      const [first = 0xff, second] = bytes
      if (first >= 0xfe && second === undefined) return ((this.held = bytes.slice()), '')
      this.encoding = markedEncoding(bytes) ?? 'utf-8'
      this.decoder = this.fresh()
    }
    // After a line break no character is half read, so what follows one can be tried again by another decoder.
    const cut = this.encoding === 'utf-8' ? afterBreak(bytes, 0) : bytes.length
    const head = this.attempt(this.decoder, bytes.subarray(0, cut))
    if (this.broken || cut === bytes.length) return head
    const rest = bytes.subarray(cut)
    const tail = this.attempt(this.decoder, rest)
    return head + (this.broken ? this.goodLines(rest) : tail)
  }

  /** Notes the end of the bytes, which must not be within a character. */
  finish(): void {
    try {
      this.decoder?.decode()
      this.broken ||= Boolean(this.held?.length)
    } catch {
      this.broken = true
    }
  }

  private fresh(): TextDecoder {
    return new TextDecoder(this.encoding, { fatal: true, ignoreBOM: true })
  }

  private attempt(decoder: TextDecoder, bytes: Uint8Array): string {
    try {
      return decoder.decode(bytes, STREAMING)
    } catch {
      this.broken = true
      return ''
    }
  }

  /** The lines before the first that is not valid. */
  private goodLines(bytes: Uint8Array): string {
    const decoder = this.fresh()
    let text = ''
    this.broken = false
    for (let from = 0; !this.broken && from < bytes.length;) {
      text += this.attempt(decoder, bytes.subarray(from, (from = afterBreak(bytes, from))))
    }
    this.broken = true
    return text
  }
}

function afterBreak(bytes: Uint8Array, from: number): number {
  let at = from
  while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++
  return Math.min(at + 1, bytes.length)
}
