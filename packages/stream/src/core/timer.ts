import type { Runtime } from '@polyfx/async'

/** A timer that can be set again. As in `sleep`, a negative time is 0, and `Infinity` never comes. */
export class Timer {
  private clearTimer: (() => void) | undefined = undefined

  constructor(
    private readonly runtime: Runtime,
    private readonly ms: number,
    private readonly onExpiry: () => void,
  ) {}

  set(): void {
    this.clear()
    if (this.ms !== Infinity) this.clearTimer = this.runtime.setTimer(Math.max(this.ms, 0), this.onExpiry)
  }

  clear(): void {
    this.clearTimer?.()
    this.clearTimer = undefined
  }
}
