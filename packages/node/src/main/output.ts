import { closeSync, writeSync } from 'node:fs'
import { isatty } from 'node:tty'

const outputs = (): NodeJS.WriteStream[] => [process.stdout, process.stderr]

/** Whether a write failed because its reader has gone: a pipe or a socket was closed, or a terminal hung up. */
export const isReaderGone = (error: unknown): boolean =>
  ['EPIPE', 'ECONNRESET', 'EIO'].includes(String((error as NodeJS.ErrnoException | undefined)?.code))

/**
 * Calls `handle` for each failed write to stdout or stderr, and says if the user listens for it. After one that nobody
 * listens for, it says no more of that stream.
 */
export function onOutputError(handle: (error: unknown, isHandled: boolean) => void): void {
  for (const stream of outputs()) {
    let hasFailed = false
    stream.on('error', (error) => {
      if (hasFailed) return
      // The listeners that `console.log` and `pipe` add are gone by then, so any other is the user's.
      process.nextTick(() => {
        const isHandled = stream.listenerCount('error') > 1
        hasFailed = !isHandled
        handle(error, isHandled)
      })
    })
  }
}

/** Whether stdout or stderr holds output that its reader has yet to take. Bun never says so. */
export const isOutputWaiting = (): boolean => outputs().some((stream) => stream.writableLength > 0)

/** Resolves once the readers of stdout and stderr have taken all, or have gone. `process.exit` would drop the rest. */
export const flushOutput = (): Promise<unknown> => Promise.all(outputs().map(flush))

function flush(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((resolve) => {
    // Bun counts nothing as waiting, and answers an empty write at once.
    if (process.versions.bun) stream.end(() => resolve(reopen(stream)))
    else if (stream.writableLength === 0) resolve(undefined)
    else if (stream.writableEnded) stream.once('finish', resolve).once('error', resolve)
    else stream.write('', resolve)
  })
}

/** Lets the listeners of `'exit'` still write to a stream that has been ended, as far as its pipe has room. */
function reopen(stream: NodeJS.WriteStream & { fd?: number }): void {
  stream.write = (chunk: string | Uint8Array): boolean => {
    try {
      return writeSync(stream.fd as number, Buffer.from(chunk)) > 0
    } catch {
      return false
    }
  }
}

/** As it exits, Node 20 restores each terminal that it began with, and aborts on one that has hung up. */
export function letGoOfDeadTerminals(): void {
  const terminals = [0, 1, 2].filter((fd) => isatty(fd))
  process.on('exit', () => {
    try {
      for (const fd of terminals) if (!isatty(fd)) closeSync(fd)
    } catch {
      // The program has closed it itself.
    }
  })
}

/**
 * Calls `handle` once each of stdout and stderr either has nothing waiting, or has had none of it taken for `ms`,
 * and one of them is of the second kind.
 */
export function onStall(ms: number, handle: () => void): void {
  const stalled = new Set<NodeJS.WriteStream>()
  const isDone = (stream: NodeJS.WriteStream): boolean => stalled.has(stream) || stream.writableLength === 0
  for (const stream of outputs()) {
    // A socket does not time out while its reader takes part of a write. What is no socket is written synchronously.
    const watch = (): unknown => stream.setTimeout?.(ms, check)
    const check = (): void => {
      if (stream.writableLength > 0) stalled.add(stream)
      if (stalled.size > 0 && outputs().every(isDone)) handle()
      else watch()
    }
    // The first period counts what was taken before it began, so it is kept short.
    stream.setTimeout?.(1, watch)
  }
}
