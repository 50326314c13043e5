import type { Cursor, CursorContext } from './cursor'
import { withinGrace } from './grace'
import { ReuseCheck } from './reuse'

/** Reads a web stream, which is unlocked again however that ends. */
export function webCursor(stream: ReadableStream<unknown>, context: CursorContext): Cursor {
  const reader = stream.getReader()
  const next = async (): Promise<IteratorResult<unknown>> => {
    let result: IteratorResult<unknown> | undefined
    try {
      return (result = (await reader.read()) as IteratorResult<unknown>)
    } finally {
      if (result?.done !== false) reader.releaseLock()
    }
  }
  const cancel = async (): Promise<void> => {
    // `cancel` rejects both for a stream that had broken and for a clean-up that fails. `closed` tells which.
    const [broke, cancelled] = await Promise.allSettled([reader.closed, reader.cancel()])
    if (broke.status === 'rejected') context.unread(broke.reason)
    else if (cancelled.status === 'rejected') throw cancelled.reason
  }
  const close = (): Promise<void> => withinGrace(context, cancel()).finally(() => reader.releaseLock())
  return { next, close, interruptible: true, use: new ReuseCheck(stream) }
}
