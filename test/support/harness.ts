import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import type { Kind } from 'polyfx'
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

export function collectGarbage(): void {
  setFlagsFromString('--expose-gc')
  runInNewContext('gc')()
}

export function heapUsed(): number {
  collectGarbage()
  return process.memoryUsage().heapUsed
}

export function raise(error: unknown): never {
  throw error
}
