/*
 * Decides when a fiber gives way to the others, and when all of them give way to the event loop.
 *
 * A slice is one `step` of one task. It ends after a fixed number of steps, so that quick fibers interleave the
 * same way on every run, or after SLICE_MS if its steps are slow. A turn is the time since the event loop last
 * came round, which a marker task detects. Reading the clock costs several steps, so reads are spaced out.
 */
import { macrotask } from '@polyfx/async'

const SLICE_STEPS = 2048
const SLICE_MS = 4
const TURN_MS = 2
const FIRST_READ_AT_STEP = 8
const MAX_STEPS_PER_READ = 128
const TASKS_PER_READ = 8

// Taken at load: this is about real time, whatever fake timers are turned on later.
const clock: { now(): number } = globalThis.performance ?? Date
const { setImmediate } = globalThis as { setImmediate?: (task: () => void) => { unref?(): void } }

const state = {
  stepsUntilRead: FIRST_READ_AT_STEP,
  stepsTaken: 0,
  sliceBegan: 0.5,
  tasksUntilRead: TASKS_PER_READ,
  turnBegan: NaN,
  markerPending: false,
}

/** Notes that the event loop has come round. */
export function beginTurn(): void {
  state.turnBegan = NaN
}

/** Notes that another task has the thread. */
export function beginSlice(): void {
  state.stepsUntilRead = FIRST_READ_AT_STEP
  state.stepsTaken = 0
}

/** Counts a step, and says whether the running fiber should go to the back of the queue. */
export function sliceIsOver(): boolean {
  return --state.stepsUntilRead === 0 && checkSlice()
}

/** Counts a task, and says whether the queue should pause until the event loop has come round. */
export function turnIsOver(): boolean {
  if (--state.tasksUntilRead > 0) return false
  state.tasksUntilRead = TASKS_PER_READ
  return readClock() - state.turnBegan > TURN_MS
}

/** Whether the last slice was long enough that the turn should be checked before anything else runs. */
export const turnIsInDoubt = (): boolean => state.tasksUntilRead === 0

function checkSlice(): boolean {
  const now = readClock()
  if (state.stepsTaken === 0) {
    state.sliceBegan = now
    state.stepsTaken = FIRST_READ_AT_STEP
  }
  if (state.stepsTaken >= SLICE_STEPS || now - state.sliceBegan > SLICE_MS) {
    state.tasksUntilRead = 0
    beginSlice()
    return true
  }
  state.stepsUntilRead = Math.min(state.stepsTaken, MAX_STEPS_PER_READ)
  state.stepsTaken += state.stepsUntilRead
  return false
}

function readClock(): number {
  const now = clock.now()
  if (Number.isNaN(state.turnBegan)) state.turnBegan = now
  if (!state.markerPending) {
    state.markerPending = true
    // Unreferenced where that is possible, so that it never holds a process open.
    if (setImmediate) setImmediate(marker).unref?.()
    else macrotask.schedule(marker)
  }
  return now
}

function marker(): void {
  state.markerPending = false
  beginTurn()
}
