/*
 * A Node stream may flow before a run has come to it: Node resumes the output of a child that has exited, and throws
 * it away. To pause the stream would hold up other code, such as a wait for the child's `'close'`, and to listen for
 * `'readable'` would start a stream that is lazy. So it is left to flow, and what passes is kept.
 */
import type { NodeReadable } from './source-kinds'

/** Far more than a pipe holds. A stream that flows past it is being drained on purpose. */
const MAX_BYTES = 4 * 2 ** 20

/** What an item counts as that is neither text nor bytes. */
const OBJECT_BYTES = 256

const sizeOf = (chunk: unknown): number =>
  typeof chunk === 'string' ? chunk.length : ArrayBuffer.isView(chunk) ? chunk.byteLength : OBJECT_BYTES

/** For each stream that waits for a run, the way to stop listening and get what was kept. */
const waiting = /* @__PURE__ */ new WeakMap<NodeReadable, () => unknown[]>()

/** Keeps what flows out of `stream` until `takeBacklog`. It starts no read. */
export function keepBacklog(stream: NodeReadable): void {
  if (waiting.has(stream)) return
  let chunks: unknown[] = []
  let bytes = 0
  let isLost = false
  const listeners = stream.listenerCount('data') + 1
  const keep = (chunk: unknown): void => {
    // A `read` emits its chunk too. That is the reader's, as are those of a listener that came later.
    if (!stream.readableFlowing || stream.listenerCount('data') > listeners) return
    chunks.push(chunk)
    if ((bytes += sizeOf(chunk)) <= MAX_BYTES) return
    stop()
    chunks = []
    isLost = stream.listenerCount('data') === 0
  }
  // A reader that is attached later takes its items for itself, as when it reads a header first.
  const resumed = (): void => {
    if (stream.readableFlowing && stream.listenerCount('data') === 0) stream.on('data', keep)
  }
  const stop = (): void => {
    stream.off('resume', resumed)
    stream.off('data', keep)
  }
  stream.on('resume', resumed)
  if (stream.readableFlowing) stream.on('data', keep)
  waiting.set(stream, () => {
    stop()
    if (!isLost) return chunks
    stream.destroy()
    throw new Error('Stream.from: the source was resumed before the run came to it, and over 4 MiB of it are gone')
  })
}

/** Gives what was kept, oldest first. If that was too much to keep, it destroys `stream` and throws. */
export function takeBacklog(stream: NodeReadable): unknown[] {
  const take = waiting.get(stream)
  waiting.delete(stream)
  return take?.() ?? []
}
