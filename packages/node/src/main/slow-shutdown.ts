import { clearTimeout, setTimeout } from 'node:timers'
import { type TimeoutError, timeoutSaying } from '@polyfx/concurrent'
import { type FiberContext, MAX_TIMER_MS, type RunState, watchReleases } from '@polyfx/runtime'
import { dumpProcess } from './fibers'
import { printFailure } from './print-failure'

/** A shutdown with no limit, and a release that holds up a failure, say after so long what they wait for. */
const SLOW_MS = 10_000

/** Whether the main fiber of `run` is `fiber`, or waits for it. */
function holdsUp(run: RunState<unknown> | undefined, fiber: FiberContext<unknown>): boolean {
  while (fiber.awaitedBy) fiber = fiber.awaitedBy
  return fiber === run?.main
}

/** Says what a program waits for, if it is slow to end. */
export class SlowShutdown {
  /** Runs from the first request to stop. */
  private timer: NodeJS.Timeout | undefined = undefined
  /** The failures that cannot reach `runMain` until a release has ended. */
  private readonly heldUp = new Set<{ readonly error: unknown }>()
  private hasToldOfRelease = false

  /** @param onOver Is called when `graceMs` is over, and the dump has been printed. */
  constructor(
    private readonly graceMs: number,
    private readonly mainRun: () => RunState<unknown> | undefined,
    private readonly onOver: (error: TimeoutError) => void,
  ) {
    watchReleases((fiber, { outcome }) =>
      outcome._tag === 'Failed' && holdsUp(mainRun(), fiber) ? this.onRelease(outcome.error) : undefined,
    )
  }

  begin(): void {
    const ms = this.graceMs === Infinity ? SLOW_MS : Math.min(this.graceMs, MAX_TIMER_MS)
    this.timer ??= setTimeout(() => this.onSlow(ms), ms).unref()
  }

  /** The program may yet handle the failure, so this is no shutdown, and has no limit. */
  private onRelease(error: unknown): () => void {
    const failure = { error }
    const timer = setTimeout(() => {
      if (this.hasToldOfRelease) return
      this.hasToldOfRelease = true
      console.error(`runMain: for ${SLOW_MS / 1000} s, a release has held up this failure:`)
      printFailure(error)
      console.error(dumpProcess(this.mainRun()))
    }, SLOW_MS).unref()
    this.heldUp.add(failure)
    return () => (clearTimeout(timer), void this.heldUp.delete(failure))
  }

  private onSlow(ms: number): void {
    if (!this.mainRun()?.main) return
    const isOver = this.graceMs < Infinity
    const what = isOver ? `was not over within its graceMs of ${ms} ms` : `has taken ${ms / 1000} s, and goes on`
    const message = `runMain: the shutdown ${what}`
    const dump = dumpProcess(this.mainRun())
    console.error(`${message}. These fibers are left:\n${dump}`)
    if (!isOver) return
    const [failure] = this.heldUp
    this.onOver(Object.assign(timeoutSaying(message, ms), { dump }, failure && { cause: failure.error }))
  }
}
