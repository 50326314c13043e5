import { inOrder, type Timer, TimerHeap } from './timer-heap'

/** Virtual time, and the timers that wait for it. */
export class VirtualClock {
  time = 0
  /** How often `advance` has found a timer. */
  advances = 0
  private readonly timers = new TimerHeap()

  get pending(): number {
    return this.timers.size
  }

  /** The timer that fires next, if its time has come. */
  get firstDue(): Timer | undefined {
    const { first } = this.timers
    return first && first.due <= this.time ? first : undefined
  }

  /** How many timers' time has come. */
  get dueCount(): number {
    return this.firstDue ? this.timers.dueBy(this.time).length : 0
  }

  /** One of those, counted from `firstDue`. */
  dueAt(index: number): Timer | undefined {
    return this.timers.dueBy(this.time).sort(inOrder)[index]
  }

  /** See `Runtime.setTimer`. A timer that has been taken, and has not run yet, can still be cleared. */
  set(ms: number, task: () => void): () => void {
    let cleared = false
    const timer = this.timers.add(this.time + ms, () => cleared || task())
    return () => {
      cleared = true
      this.timers.remove(timer)
    }
  }

  /** Whether any timer is due by `limit`. */
  hasTimerBy(limit: number): boolean {
    const { first } = this.timers
    return first !== undefined && first.due <= limit
  }

  /** Moves on to the time of the next timer, and gives that, unless it is past `limit`. */
  advance(limit: number): Timer | undefined {
    const { first } = this.timers
    if (!first || first.due > limit) return undefined
    this.time = first.due
    this.advances++
    return first
  }

  /** Removes a timer that is due, and gives its task. */
  take(timer: Timer): () => void {
    this.timers.remove(timer)
    return timer.task
  }
}
