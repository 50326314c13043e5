import { keepBacklog } from './backlog'
import type { Cursor, CursorContext } from './cursor'
import { NodeCursor } from './node-cursor'
import { keepLines, readlineCursor } from './readline-cursor'
import { ReuseCheck } from './reuse'
import { type Directory, isDirectory, isNodeStream, isReadline, isWebStream } from './source-kinds'
import { errorsOf, type Fallback } from './unread-errors'
import { webCursor } from './web-cursor'

/** Node's sources are alive before they are read. This keeps their items and errors until a run comes for them. */
export function keepUntilRead(source: unknown, fallback: Fallback): void {
  if (isWebStream(source)) return
  if (isNodeStream(source)) {
    errorsOf(source).reportTo(fallback)
    keepBacklog(source)
  } else if (isReadline(source)) {
    // One listener more is that of its iterator.
    errorsOf(source).reportTo(fallback, 2)
    keepLines(source)
  }
}

/** Begins to read a value that passed `isAsyncSource`. */
export function cursorOf(source: unknown, context: CursorContext): Cursor {
  if (isWebStream(source)) return webCursor(source, context)
  if (isNodeStream(source)) return new NodeCursor(source, context)
  if (isReadline(source)) return readlineCursor(source, context)
  if (isDirectory(source)) return directoryCursor(source)
  const iterator = (source as AsyncIterable<unknown>)[Symbol.asyncIterator]()
  return {
    next: () => iterator.next(),
    close: () => iterator.return?.(),
    interruptible: false,
    use: new ReuseCheck(iterator),
  }
}

/** A directory's iterator closes it only if it has begun. */
function directoryCursor(directory: Directory): Cursor {
  let iterator: AsyncIterator<unknown> | undefined
  return {
    next: () => (iterator ??= directory[Symbol.asyncIterator]()).next(),
    close: () => (iterator ? iterator.return?.() : directory.close()),
    interruptible: false,
    use: new ReuseCheck(directory),
  }
}
