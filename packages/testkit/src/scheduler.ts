import { macrotask } from '@polyfx/async'
import type { QueuedTask } from '@polyfx/runtime'

/** How many steps a fiber takes on the real runtime before it gives way. */
export const SLICE_STEPS = 2048

/** Holds the ready tasks of a virtual runtime, and decides what runs next. */
export interface Scheduler {
  readonly size: number
  add(task: QueuedTask): void
  /** See `Runtime.shouldYield`. */
  shouldPause(): boolean
  /** Awaited before each task is picked, so that a Promise which the last one settled can take effect. */
  settle(): Promise<void>
  /** The next task. With a `limit`, time may pass up to that, and a timer may be the one. */
  take(limit: number | undefined): (() => void) | undefined
}

/** Lets the real event loop come round. */
export const realTurn = (): Promise<void> => new Promise((resolve) => void macrotask.schedule(() => resolve()))
