import { Console } from 'node:console'
import { fstatSync } from 'node:fs'

const isPipe = (fd: number): boolean => fstatSync(fd).isFIFO() || fstatSync(fd).isSocket()

/**
 * The consoles of Bun and Deno write past `process.stdout`, and never learn that a pipe has closed. On a full one,
 * Bun's blocks the thread, signal handlers and all, and Deno's throws once its terminal has hung up. In those cases
 * this sends them through the streams, as on Node.
 */
export function pipeConsole(hasHungUp = false): void {
  const { Bun, Deno } = globalThis as Partial<Record<'Bun' | 'Deno', { inspect(value: unknown): string }>>
  const host = Bun ?? Deno
  if (!host || !(hasHungUp || isPipe(1) || isPipe(2))) return
  const piped = new Console(process.stdout, process.stderr)
  // Objects still look as they do on that host.
  const show = (value: unknown): unknown => (typeof value === 'object' ? host.inspect(value) : value)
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
