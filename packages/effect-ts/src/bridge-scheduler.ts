/*
 * The task queue of a run inside an Effect. It takes its turns from the calling fiber's scheduler.
 *
 * - A turn allows as many steps and tasks as Effect allows one fiber. A turn for each task would cost a trip round the
 *   event loop for each item of a `parTraverse`.
 * - Work always asks for one more turn, and until then a new task runs in a microtask. So what goes on from a promise,
 *   as PromiseK does after each wait, counts as the same work, and a TestClock waits for it before it moves on.
 */
import { microtask } from '@polyfx/async'
import { Deque } from '@polyfx/kernel'
import type { SchedulerDispatcher } from 'effect/Scheduler'

/** Crossing the bridge back and forth nests `enter`. Past this depth a task waits for a turn, to spare the stack. */
const MAX_NESTING = 8

let nesting = 0

/** The `schedule` and `shouldYield` of one run. Its tasks must not throw. */
export class BridgeScheduler {
  private readonly tasks = new Deque<() => void>()
  private left: number
  private working = false
  private turnAsked = false
  private microtaskAsked = false
  /** Whether there has been work since the last turn began. */
  private warm = false

  constructor(
    private readonly dispatcher: SchedulerDispatcher,
    private readonly allowance: number,
  ) {
    this.left = allowance
  }

  shouldYield(): boolean {
    return --this.left < 0
  }

  schedule(task: () => void): void {
    this.tasks.push(task)
    if (this.working) return
    this.askForTurn()
    if (!this.warm || this.microtaskAsked || this.left <= 0) return
    this.microtaskAsked = true
    microtask.schedule(() => {
      this.microtaskAsked = false
      this.resume()
    })
  }

  /** Runs `task` now, and then the queue. It is for a call that comes from Effect: a start, a timer or an interrupt. */
  enter(task: () => void): void {
    if (this.working) return task()
    if (nesting >= MAX_NESTING) return this.schedule(task)
    nesting++
    this.working = this.warm = true
    try {
      task()
      while (this.tasks.size > 0 && this.left-- > 0) this.tasks.shift()()
    } finally {
      nesting--
      this.working = false
      this.askForTurn()
    }
  }

  private resume(): void {
    if (this.tasks.size > 0) this.enter(() => undefined)
  }

  private askForTurn(): void {
    if (this.turnAsked) return
    this.turnAsked = true
    this.dispatcher.scheduleTask(() => {
      this.turnAsked = this.warm = false
      this.left = this.allowance
      this.resume()
    }, 0)
  }
}
