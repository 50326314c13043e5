/* What `verify` asks of Node. Elsewhere it does without: it is slower, sees no real timer, and quotes no source. */
import { builtin, realNow } from '@polyfx/async'
import { realTurn } from '../scheduler'

interface Process {
  nextTick?(task: () => void): void
  getActiveResourcesInfo?(): string[]
  cwd?(): string
}

const { process } = globalThis as { process?: Process }

// Taken at load, to be safe from fake timers. A bundler's stand-in for `process` has a slow one, and no resources.
const nextTick = process?.getActiveResourcesInfo && !('clock' in Object(process.nextTick)) && process.nextTick

/** Resolves once no Promise callback is left to run. Node runs a tick that a microtask has asked for only then. */
export const drainMicrotasks: () => Promise<void> = nextTick ? () => new Promise((done) => nextTick(done)) : realTurn

/** Those of the console, and what a real turn of the event loop takes care of. */
const isHarmless = (resource: string): boolean => /^(Immediate|TTY|Pipe|CloseReq|\w*WriteWrap)/.test(resource)

/** The kinds of the real timers and I/O that are under way in the process, one for each. */
export function realWork(): string[] {
  const real = process?.getActiveResourcesInfo?.().filter((kind) => !isHarmless(kind)) ?? []
  // The fake timers of Jest, Vitest and Sinon are no more virtual than real ones.
  const fake = (setTimeout as { clock?: { countTimers?(): number } }).clock?.countTimers?.() ?? 0
  return fake > 0 ? [...real, ...Array<string>(fake).fill('Timeout')] : real
}

/** Lets the event loop turn until `isOver`, or for so many real milliseconds. It needs no timer, which may be fake. */
export async function turnUntil(isOver: () => boolean, ms: number): Promise<boolean> {
  const began = realNow()
  // A test may have stopped the clock too.
  for (let turns = 0; !isOver() && realNow() < began + ms && (turns < 1000 || realNow() > began); turns++)
    await realTurn()
  return isOver()
}

/** The lines of a source file, or none if it cannot be read. */
export function readLines(file: string): string[] {
  try {
    return builtin('node:fs')?.readFileSync(file, 'utf8').split(/\r?\n/) ?? []
  } catch {
    return []
  }
}

/** `file`, from the working directory if it is below that. */
export function shortPath(file: string): string {
  const [path, home] = [file, `${process?.cwd?.() ?? ''}/`].map((text) => text.replaceAll('\\', '/')) as [
    string,
    string,
  ]
  return home.length > 1 && path.startsWith(home) ? path.slice(home.length) : file
}
