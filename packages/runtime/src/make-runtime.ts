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
 * Makes a whole {@link Runtime} of a part of one, with the platform's own clocks, timers and task queue for the rest.
 *
 * `makeIO` and its kin call it for you. You need it to write the `wait` of an instance that wraps no interpreter. It
 * throws a `TypeError` if `traces` is no boolean, or another member no function. If the given `reportError` throws,
 * both errors go to the console.
 *
 * The defaults fit their host:
 *
 * - **Fake timers.** Timers and clocks follow those of Jest, Vitest, Sinon and node:test, whenever they are turned on
 *   or off. While they are on, a run sets all its first timers before `runPromise` returns, so the next line can move
 *   the clock. A timer stays with the clock that it was set on.
 * - **zone.js.** A run stays in the zone that started it, whoever wakes it. To keep busy work from setting off
 *   Angular's checks, wrap it as `within(F, (go) => ngZone.runOutsideAngular(go), work)`.
 * - **Cloudflare Workers.** A run's fibers stay in its request, and are dropped without their finalizers once that is
 *   answered: hand work that must go on to `ctx.waitUntil`. While a module loads, `sleep` and `timeout` fail. Where the
 *   clock stands still, a busy program gives way to timers after some tens of thousands of steps.
 *
 * @example
 * ```ts
 * import { makeRuntime } from 'polyfx'
 *
 * const runtime = makeRuntime({ random: () => 0.5 })
 *
 * // The timer is the platform's.
 * runtime.setTimer(1, () => console.log(runtime.random())) // => 0.5
 * ```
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
