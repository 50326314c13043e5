import { Console } from 'node:console'
import { fstatSync } from 'node:fs'
import { inspect, types } from 'node:util'

const outputs = (): NodeJS.WriteStream[] => [process.stdout, process.stderr]

/** Prints a failure with all its causes. */
export function printFailure(error: unknown): void {
  try {
    // Deeper than the default, which cuts off a chain of causes after the second.
    const shown = inspect(error, { depth: 10, colors: process.stderr.isTTY && process.stderr.hasColors() })
    console.error(types.isNativeError(error) || error instanceof Error ? shown : `The program failed with: ${shown}`)
  } catch {
    console.error('The program failed with a value that cannot be printed')
  }
}

/** Whether a write failed because its reader has gone: a pipe or a socket was closed, or a terminal hung up. */
export const isReaderGone = (error: unknown): boolean =>
  ['EPIPE', 'ECONNRESET', 'EIO'].includes(String((error as NodeJS.ErrnoException | undefined)?.code))

/** Calls `handle` for the first failed write to each of stdout and stderr, and says if the user listens for that. */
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

/** Resolves once the readers of stdout and stderr have taken all, or have gone. `process.exit` would drop the rest. */
export const flushOutput = (): Promise<unknown> => Promise.all(outputs().map(flush))

function flush(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((resolve) => {
    // Bun counts nothing as waiting, and answers an empty write at once.
    if (process.versions.bun) stream.end(() => resolve(undefined))
    else if (stream.writableLength === 0) resolve(undefined)
    else if (stream.writableEnded) stream.once('finish', resolve).once('error', resolve)
    else stream.write('', resolve)
  })
}

/** How many bytes the readers have taken. Only Node's pipes tell; elsewhere it stays 0. */
export function bytesTaken(): number {
  type Pipe = { _handle?: { bytesWritten?: number; writeQueueSize?: number } }
  const taken = ({ _handle: pipe }: Pipe): number => (pipe?.bytesWritten ?? 0) - (pipe?.writeQueueSize ?? 0)
  return taken(process.stdout as Pipe) + taken(process.stderr as Pipe)
}

/**
 * Bun's console writes past `process.stdout`: it never learns that a pipe has closed, and on a full one it blocks
 * the thread, signal handlers and all. This sends it through the streams, as on Node, with Bun's way to show objects.
 */
export function pipeBunConsole(): void {
  const { Bun } = globalThis as { Bun?: { inspect(value: unknown): string } }
  if (!Bun || ![1, 2].map((fd) => fstatSync(fd)).some((file) => file.isFIFO() || file.isSocket())) return
  const piped = new Console(process.stdout, process.stderr)
  const show = (value: unknown): unknown => (typeof value === 'object' ? Bun.inspect(value) : value)
  for (const name of ['log', 'info', 'debug', 'warn', 'error', 'group', 'groupEnd', 'table', 'dir'] as const) {
    if (!String(console[name]).includes('[native code]')) continue
    const print = piped[name] as (...values: unknown[]) => void
    console[name] = (...values: unknown[]): void => {
      const isFormat = name === 'table' || name === 'dir' || (typeof values[0] === 'string' && values[0].includes('%'))
      if (isFormat || values.length === 0) print(...values)
      else if (typeof values[0] === 'object') print('%s', ...values.map(show))
      else print(...values.map(show))
    }
  }
}
