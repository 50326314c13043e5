/** Reads a reply's body in pieces, and keeps what has come if it breaks off. */
export class BodyReader {
  private readonly reader: ReadableStreamDefaultReader<Uint8Array> | undefined
  private readonly chunks: Uint8Array[] = []
  private size = 0

  constructor(response: Response, signal: AbortSignal) {
    this.reader = response.body?.getReader()
    // The platform's `fetch` ends the body on an abort by itself. A stand-in may not.
    if (signal.aborted) this.stop()
    else signal.addEventListener('abort', () => this.stop(), { once: true })
  }

  /** Reads to the end, or until more than `max` bytes have come. Rejects if the connection fails. */
  async read(max: number): Promise<void> {
    while (this.reader && this.size <= max) {
      const { done, value } = await this.reader.read()
      if (done) return
      this.chunks.push(value)
      this.size += value.length
    }
  }

  /** Ends `read`, and drops the rest of the body. */
  stop(): void {
    // It rejects if the body has failed already, which `read` tells.
    this.reader?.cancel().catch(() => undefined)
  }

  /** All that has come. */
  bytes(): Uint8Array {
    const bytes = new Uint8Array(this.size)
    let offset = 0
    for (const chunk of this.chunks) {
      bytes.set(chunk, offset)
      offset += chunk.length
    }
    return bytes
  }
}
