import { constants } from 'node:os'
import { setInterval } from 'node:timers'
import { describe } from '@polyfx/kernel'
import { dumpRun, liveFibers, type RunState, watchRuns } from '@polyfx/runtime'

/** The first two are how a process is stopped, and no process can handle the others. */
const NOT_FOR_DUMPS = ['SIGINT', 'SIGTERM', 'SIGKILL', 'SIGSTOP']

/** Throws a `TypeError` unless `signal` can ask for a dump. */
export function requireDumpSignal(signal: unknown): void {
  // Windows lacks these two. The option then does nothing, so that one program serves every system.
  const known = ['SIGUSR1', 'SIGUSR2', ...Object.keys(constants.signals)]
  if (typeof signal === 'string' && known.includes(signal) && !NOT_FOR_DUMPS.includes(signal)) return
  const given = typeof signal === 'string' ? signal : describe(signal)
  throw new TypeError(`runMain: dumpOn must name a spare signal, such as 'SIGUSR2', but is ${given}`)
}

// From the moment that this is loaded, as a run may start above the line of `runMain`.
const everyRun = /* @__PURE__ */ watchRuns()

/** The live fibers of the process as text, those of `main` first. */
export const dumpProcess = (main: RunState<unknown> | undefined): string =>
  (main && String(dumpRun(main, undefined, everyRun()))) || 'No fiber is alive'

/**
 * Cancels the fibers that the main one has left behind. One whose parent is alive is the parent's to cancel, in the
 * right order, so it is spared until that has ended too.
 */
export function cancelOrphans(run: RunState<unknown>): void {
  const sweep = (): void => {
    const fibers = liveFibers(run)
    const alive = new Set(fibers.map(({ id }) => id))
    for (const fiber of fibers) if (typeof fiber.parent === 'number' && !alive.has(fiber.parent)) fiber.cancel()
  }
  sweep()
  setInterval(sweep, 10).unref()
}
