import { currentFiber, type FiberContext } from '@polyfx/runtime'

/** A task that is due at a virtual time. */
export interface Timer {
  readonly due: number
  readonly serial: number
  readonly task: () => void
  /** The fiber that set it, if any did. */
  readonly owner: FiberContext<unknown> | undefined
  /** Its place in the heap, or -1 once it has left. */
  index: number
}

/** Orders timers as they fire. */
export const inOrder = (a: Timer, b: Timer): number => a.due - b.due || a.serial - b.serial

const before = (a: Timer, b: Timer): boolean => inOrder(a, b) < 0

/** Timers by due time, and then by age. A cleared timer leaves at once, so it holds no memory. */
export class TimerHeap {
  private readonly timers: Timer[] = []
  private serial = 0

  get size(): number {
    return this.timers.length
  }

  get first(): Timer | undefined {
    return this.timers[0]
  }

  /** Those that are due by `time`, in no order. */
  dueBy(time: number): Timer[] {
    const due = this.first && this.first.due <= time ? [this.first] : []
    for (const { index } of due) {
      for (const child of this.timers.slice(index * 2 + 1, index * 2 + 3)) if (child.due <= time) due.push(child)
    }
    return due
  }

  add(due: number, task: () => void): Timer {
    const timer = { due, task, owner: currentFiber(), serial: this.serial++, index: this.timers.length }
    this.timers.push(timer)
    this.sift(timer)
    return timer
  }

  remove(timer: Timer): void {
    if (timer.index < 0) return
    const last = this.timers[this.timers.length - 1] as Timer
    this.swap(timer, last)
    this.timers.pop()
    timer.index = -1
    if (last !== timer) this.sift(last)
  }

  private sift(timer: Timer): void {
    for (;;) {
      const parent = this.timers[(timer.index - 1) >> 1]
      const left = this.timers[timer.index * 2 + 1]
      const right = this.timers[timer.index * 2 + 2]
      const child = left && right && before(right, left) ? right : left
      if (parent && before(timer, parent)) this.swap(timer, parent)
      else if (child && before(child, timer)) this.swap(timer, child)
      else return
    }
  }

  private swap(a: Timer, b: Timer): void {
    ;[a.index, b.index] = [b.index, a.index]
    this.timers[a.index] = a
    this.timers[b.index] = b
  }
}
