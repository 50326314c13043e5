import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import type { Kind, Runtime } from 'polyfx'
import { simulate, type SimulateOptions } from 'polyfx/testkit'
import type { AnyF, Make } from './interpreters'

export type Fx<A> = Kind<AnyF, A>

export const completed = (value: unknown) => ({ _tag: 'Completed', value })
export const failed = (error: unknown) => ({ _tag: 'Failed', error })
export const cancelled = { _tag: 'Cancelled' }

/** An instance, effects that write to a log, and a way to run them on virtual time. */
export function harness(make: Make) {
  const F = make()
  const log: unknown[] = []
  beforeEach(() => void (log.length = 0))
  const note = (entry: unknown): Fx<void> => F.later(() => void log.push(entry))
  return {
    F,
    log,
    note,
    /** Sleeps, then notes. */
    slowNote: (ms: number, entry: unknown) => F.followedBy(F.sleep(ms), note(entry)),
    after: <A>(ms: number, value: A) => F.as(F.sleep(ms), value),
    failAfter: (ms: number, error: unknown) => F.followedBy(F.sleep(ms), F.throwError(error)),
    run: <A>(fa: Fx<A>, options?: SimulateOptions) => simulate(make, () => fa, options),
  }
}

/** A promise, and the way to resolve it. */
export function gate<A = void>() {
  let open!: (value: A) => void
  const opened = new Promise<A>((resolve) => (open = resolve))
  return { open, opened }
}

export const nextTurn = () => new Promise((resolve) => setImmediate(resolve))

/** A runtime whose timers never fire, so that real work does not race a time limit in the code under test. */
export const noTimers: Partial<Runtime> = { setTimer: () => () => undefined }

function collectGarbage(): void {
  setFlagsFromString('--expose-gc')
  runInNewContext('gc')()
}

/**
 * Collects garbage until `done`. No fixed number of passes will do: a compiler thread may hold an object for a while,
 * and finalizers run when the engine likes. On a leak it gives up in time for the caller's assertion to say so.
 */
export async function collectUntil(done: () => boolean): Promise<void> {
  const giveUp = performance.now() + 40_000
  do {
    // A WeakRef that has been read holds its target for the rest of the turn.
    await nextTurn()
    collectGarbage()
    await nextTurn()
  } while (!done() && performance.now() < giveUp)
}

export function heapUsed(): number {
  collectGarbage()
  return process.memoryUsage().heapUsed
}

export function raise(error: unknown): never {
  throw error
}
