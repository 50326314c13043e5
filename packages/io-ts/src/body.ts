/** A body as pieces. `cancel` ends a `read` that is under way. A web stream's reader is one. */
interface Pieces {
  read(): Promise<{ readonly done?: boolean; readonly value?: Uint8Array | string }>
  cancel(): Promise<unknown>
}

/** The body of a `Response` that has no web stream: node-fetch has one of Node's, and React Native has none. */
function piecesWithoutStream(response: Response): Pieces {
  const body = response.body as (Partial<AsyncIterable<Uint8Array>> & { destroy?(): void }) | null | undefined
  async function* whole(): AsyncGenerator<Uint8Array | string> {
    yield typeof response.arrayBuffer === 'function' ? new Uint8Array(await response.arrayBuffer()) : response.text()
  }
  const iterator = body?.[Symbol.asyncIterator]?.() ?? whole()
  let giveUp: (() => void) | undefined
  return {
    read: () =>
      new Promise((resolve, reject) => {
        giveUp = () => resolve({ done: true })
        iterator.next().then(resolve, reject)
      }),
    cancel: async () => {
      giveUp?.()
      body?.destroy?.()
      await iterator.return?.(undefined)
    },
  }
}

/** Reads a reply's body in pieces, and keeps what has come if it breaks off. */
export class BodyReader {
  /** Whether the body has come to its end, which leaves nothing to abort. */
  whole = false
  stopped = false
  private readonly pieces: Pieces
  private readonly chunks: Uint8Array[] = []
  private size = 0

  constructor(response: Response) {
    this.pieces = response.body?.getReader?.() ?? piecesWithoutStream(response)
  }

  /** Reads to the end, or until more than `max` bytes have come. Rejects if the connection fails. */
  async read(max: number): Promise<void> {
    while (!this.stopped && this.size <= max) {
      const { done, value = '' } = await this.pieces.read()
      if (done) return void (this.whole = !this.stopped)
      const chunk = typeof value === 'string' ? new TextEncoder().encode(value) : value
      this.chunks.push(chunk)
      this.size += chunk.length
    }
  }

  /** Ends `read`, and drops the rest of the body. */
  stop(): void {
    // It rejects if the body has failed already, which `read` tells.
    if (!this.stopped) this.pieces.cancel().catch(() => undefined)
    this.stopped = true
  }

  /** All that has come. */
  bytes(): Uint8Array {
    if (this.chunks.length === 1) return this.chunks[0] as Uint8Array
    const bytes = new Uint8Array(this.size)
    let offset = 0
    for (const chunk of this.chunks) {
      bytes.set(chunk, offset)
      offset += chunk.length
    }
    return bytes
  }
}
