import { Deque } from '@polyfx/kernel'
import { seededRandom } from './random'
import { type Scheduler, SLICE_STEPS } from './scheduler'
import type { VirtualClock } from './virtual-clock'

/**
 * The order in which fibers run on a virtual runtime.
 *
 * - `'fifo'`: as on the real runtime. They take turns in order, and each runs until it waits or has had a long turn.
 * - `'stepwise'`: in order, but each fiber is paused before every step.
 * - `'random'`: fibers are paused, and picked, as the seed decides.
 */
export type Ordering = 'fifo' | 'stepwise' | 'random'

/** The scheduler of an `Ordering`. */
export class ReadyQueue implements Scheduler {
  private readonly tasks = new Deque<() => void>()
  private sliceSteps = 0
  private readonly random: () => number
  private readonly pauseChance: number
  /** How often the newest task is picked. A high chance lets one fiber get far ahead, which a fair pick rarely does. */
  private readonly newestChance: number

  constructor(
    private readonly clock: VirtualClock,
    private readonly ordering: Ordering,
    seed: number,
  ) {
    this.random = seededRandom(-1 - seed)
    this.pauseChance = 1 - this.random() * 0.9
    this.newestChance = Math.max(this.random() * 1.6 - 0.7, 0)
  }

  get size(): number {
    return this.tasks.size
  }

  add(task: () => void): void {
    this.tasks.push(task)
  }

  settle(): Promise<void> {
    return Promise.resolve()
  }

  take(limit: number | undefined): (() => void) | undefined {
    if (limit !== undefined) this.addTimers(limit)
    const { tasks, size } = this
    this.sliceSteps = 0
    if (size === 0) return undefined
    if (this.ordering !== 'random') return tasks.shift()
    const index = this.random() < this.newestChance ? size - 1 : Math.floor(this.random() * size)
    const task = tasks.at(index)
    tasks.set(index, tasks.at(size - 1))
    tasks.pop()
    return task
  }

  shouldPause(): boolean {
    if (this.ordering === 'fifo') return ++this.sliceSteps > SLICE_STEPS
    return this.ordering === 'stepwise' || this.random() < this.pauseChance
  }

  /** Adds the next timer that is due by `limit`. In a random ordering, those due with it compete with it. */
  private addTimers(limit: number): void {
    const { clock } = this
    for (let timer = clock.advance(limit); timer; timer = this.ordering === 'random' ? clock.firstDue : undefined) {
      this.add(clock.take(timer))
    }
  }
}
