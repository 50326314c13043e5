/** One way to read every kind of asynchronous source, and to stop it. */
export interface Cursor {
  next(): PromiseLike<IteratorResult<unknown, unknown>>
  /** Stops the source, and settles when it is closed. */
  close(): unknown
  /** Whether `close` makes a pending `next` settle. An async generator's `return` only queues behind it. */
  readonly interruptible: boolean
}

/** The parts of Node's `Readable` that are used here. */
interface NodeReadable extends AsyncIterable<unknown> {
  destroy(): void
  on(event: 'close' | 'error', listener: () => void): void
  readonly closed: boolean
  readonly _readableState?: { readonly emitClose?: boolean }
  readonly method?: unknown
  socket?: unknown
}

const has = (value: unknown, method: PropertyKey): boolean =>
  typeof (value as Record<PropertyKey, unknown> | null | undefined)?.[method] === 'function'

const isWebStream = (value: unknown): value is ReadableStream<unknown> => has(value, 'getReader')

const isNodeStream = (value: unknown): value is NodeReadable => has(value, 'pipe') && has(value, 'destroy')

/** Whether `value` is an async iterable, or a web stream, which not every browser can iterate. */
export const isAsyncSource = (value: unknown): boolean => has(value, Symbol.asyncIterator) || isWebStream(value)

/** Whether a second reading of `value` would not begin again. */
export const isOneShot = (value: unknown): boolean => has(value, 'next') || isWebStream(value) || isNodeStream(value)

/** Begins to read a value that passed `isAsyncSource`. */
export function cursorOf(source: unknown): Cursor {
  if (isWebStream(source)) return webCursor(source.getReader())
  const iterator = (source as AsyncIterable<unknown>)[Symbol.asyncIterator]()
  if (isNodeStream(source)) return nodeCursor(source, iterator)
  return { next: () => iterator.next(), close: () => iterator.return?.(), interruptible: false }
}

const webCursor = (reader: ReadableStreamDefaultReader<unknown>): Cursor => ({
  next: () => reader.read() as Promise<IteratorResult<unknown>>,
  close: () => reader.cancel().finally(() => reader.releaseLock()),
  interruptible: true,
})

function nodeCursor(stream: NodeReadable, iterator: AsyncIterator<unknown>): Cursor {
  // The iterator listens only from its first `next`, and an error that nothing hears ends the process.
  stream.on('error', () => undefined)
  const close = async (): Promise<void> => {
    // As when `for await` leaves a server's request: its socket stays open, for the reply.
    if (typeof stream.method === 'string' && stream.socket) stream.socket = null
    const closed = new Promise<void>((resolve) => {
      if (stream.closed || !stream._readableState?.emitClose) resolve()
      else stream.on('close', resolve)
    })
    stream.destroy()
    await iterator.return?.()
    await closed
  }
  return { next: () => iterator.next(), close, interruptible: true }
}
