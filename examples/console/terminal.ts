import { createInterface } from 'node:readline'
import type { Readable, Writable } from 'node:stream'

export interface Terminal {
  readonly print: (line: string) => void
  /** The next line, or `undefined` at the end of the input. Aborting `signal` ends the input. */
  readonly readLine: (signal: AbortSignal) => Promise<string | undefined>
}

export function streamTerminal(input: Readable, output: Writable): Terminal & { readonly close: () => void } {
  const reader = createInterface({ input, crlfDelay: Infinity })
  // The iterator keeps the lines that come before they are asked for, as those of a pipe do.
  const lines = reader[Symbol.asyncIterator]()
  const close = () => {
    reader.close()
    input.destroy()
  }
  return {
    close,
    print: (line) => void output.write(`${line}\n`),
    async readLine(signal) {
      signal.addEventListener('abort', close)
      const next = await lines.next()
      return next.done ? undefined : next.value
    },
  }
}
