const LIMIT = 100_000

/**
 * Breaks a loop that never gives the thread back, if it keeps calling the kit: a sleep that spins on the clock,
 * or a retry without end. Nothing else could stop one.
 */
export class Fuse {
  private calls = 0

  get blown(): boolean {
    return this.calls > LIMIT
  }

  /** Counts a call, and throws once there have been far more than any law needs. */
  count(): void {
    if (++this.calls > LIMIT) throw new Error(`The law kit stopped a loop after ${LIMIT} calls`)
  }
}
