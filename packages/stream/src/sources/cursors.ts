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
  readonly errored?: Error | null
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

/** Whether `error` is only a source's answer to being stopped. */
export function isAbort(error: unknown): boolean {
  const { name, code, cause } = Object(error) as { name?: unknown; code?: unknown; cause?: { name?: unknown } }
  return name === 'AbortError' || cause?.name === 'AbortError' || code === 'ERR_STREAM_PREMATURE_CLOSE'
}

/**
 * Begins to read a value that passed `isAsyncSource`. A stream can break between two reads. If it is then closed,
 * that is no failure of the close, and goes to `unread`.
 */
export function cursorOf(source: unknown, unread: (error: unknown) => void): Cursor {
  if (isWebStream(source)) return webCursor(source.getReader(), unread)
  const iterator = (source as AsyncIterable<unknown>)[Symbol.asyncIterator]()
  if (isNodeStream(source)) return nodeCursor(source, iterator, unread)
  return { next: () => iterator.next(), close: () => iterator.return?.(), interruptible: false }
}

function webCursor(reader: ReadableStreamDefaultReader<unknown>, unread: (error: unknown) => void): Cursor {
  const next = async (): Promise<IteratorResult<unknown>> => {
    let result: IteratorResult<unknown> | undefined
    try {
      return (result = (await reader.read()) as IteratorResult<unknown>)
    } finally {
      if (result?.done !== false) reader.releaseLock()
    }
  }
  const close = async (): Promise<void> => {
    // `cancel` rejects both for a stream that had broken and for a clean-up that fails. `closed` tells which.
    const [broke, cancel] = await Promise.allSettled([reader.closed, reader.cancel()])
    reader.releaseLock()
    if (broke.status === 'rejected') unread(broke.reason)
    else if (cancel.status === 'rejected') throw cancel.reason
  }
  return { next, close, interruptible: true }
}

function nodeCursor(stream: NodeReadable, iterator: AsyncIterator<unknown>, unread: (error: unknown) => void): Cursor {
  // The iterator listens only from its first `next`, and an error that nothing hears ends the process.
  stream.on('error', () => undefined)
  const close = async (): Promise<void> => {
    // As when `for await` leaves a server's request: its socket stays open, for the reply.
    if (typeof stream.method === 'string' && stream.socket) stream.socket = null
    const closed = new Promise<void>((resolve) => {
      if (stream.closed || !stream._readableState?.emitClose) resolve()
      else stream.on('close', resolve)
    })
    const broke = stream.errored
    stream.destroy()
    await iterator.return?.()
    await closed
    if (broke) unread(broke)
    else if (stream.errored && !isAbort(stream.errored)) throw stream.errored
  }
  return { next: () => iterator.next(), close, interruptible: true }
}
