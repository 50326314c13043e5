import type { Runtime } from '@polyfx/async'
import { callback, flag, throwIf } from '@polyfx/kernel'
import { addBlockFrames, running } from '@polyfx/monad'
import { sliceIsOver } from './fairness'
import { enqueue, fireTimer } from './task-queue'

/** The longest delay that `setTimeout` takes, about 25 days. It fires a longer one at once. */
export const MAX_TIMER_MS = 2 ** 31 - 1

function setTimer(ms: number, task: () => void): () => void {
  let id: ReturnType<typeof setTimeout>
  // Fake timers may be turned on or off before it is cleared, and each kind can clear only its own.
  let clear: typeof clearTimeout
  const arm = (left: number): void => {
    const fire = (): void => (left > MAX_TIMER_MS ? arm(left - MAX_TIMER_MS) : fireTimer(task))
    clear = clearTimeout
    id = setTimeout(fire, Math.min(left, MAX_TIMER_MS))
  }
  arm(Math.ceil(ms))
  return () => clear(id)
}

// Each global is looked up at the call, so that fake timers work whenever they are turned on.
const host: Runtime = {
  now: () => Date.now(),
  // The fake timers of node:test move the date, but leave `performance` alone.
  monotonic: () => ('isMock' in Date ? Date.now() : performance.now()),
  setTimer,
  schedule: enqueue,
  shouldYield: sliceIsOver,
  random: () => Math.random(),
  reportError: (error) => console.error(error),
}

/** From now on, calls `listener` whenever any runtime reports an error. It is for the owner of the process. */
export function watchReports(listener: (error: unknown) => void): void {
  running.onReport = listener
}

/**
 * Completes `partial` with the platform's own clocks, timers and task queue. Throws a `TypeError` for a member
 * that is not a function. If the given `reportError` throws, both errors go to the console.
 */
export function makeRuntime(partial: Partial<Runtime> = {}): Runtime {
  const runtime = { ...host }
  for (const name of Object.keys(host) as Array<Exclude<keyof Runtime, 'traces'>>) {
    const given = partial[name] ?? host[name]
    throwIf(callback('Runtime', name, given))
    runtime[name] = given as never
  }
  const report = runtime.reportError
  const { traces = true } = partial
  throwIf(flag('Runtime', 'traces', traces))
  return {
    ...runtime,
    traces,
    reportError: (error) => {
      running.onReport?.(error)
      try {
        addBlockFrames(error)
        report(error)
      } catch (secondError) {
        host.reportError(error)
        host.reportError(secondError)
      }
    },
  }
}
