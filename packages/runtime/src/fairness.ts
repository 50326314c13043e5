/*
 * Decides when a fiber gives way to the others, and when all of them give way to the event loop.
 *
 * - A slice is one `step` of one task. It ends after SLICE_STEPS, or after SLICE_MS not counting its longest stall.
 *   So a garbage collection or a cold call does not change how a small program interleaves.
 * - A turn is the time since the event loop last came round, which a marker task detects. It is over after TURN_MS.
 * - Reading the clock costs several steps. It is read at every step or task while they are slow, and at doubling
 *   strides while they are quick.
 */
import { builtin, macrotask, setImmediate } from '@polyfx/async'

const SLICE_STEPS = 2048
const SLICE_MS = 3
const TURN_MS = 2
const SLOW_STRIDE_MS = 0.5
const MAX_STRIDE = 32
/** A new run has this long before its turn can be over, so that it is not paused for what came before it. */
const GRACE_MS = 4
/** A test that moves fake time on expects every timer to have been set by then. Only an endless loop must pause. */
const FAKE_TIMERS_FACTOR = 250

// This is about real time, whatever fake timers are in place.
const clock: { now(): number } = builtin('node:perf_hooks')?.performance ?? performance

const state = {
  stride: 1,
  countdown: 1,
  lastRead: NaN,
  sliceSteps: 0,
  sliceTime: 0,
  longestStall: 0,
  turnBegan: NaN,
  turnIsOver: false,
  markerPending: false,
  /** When the grace of a new run began: NaN until the clock is next read. */
  graceBegan: -Infinity,
}

/** Notes that the event loop has come round. */
export function beginTurn(): void {
  state.turnBegan = state.lastRead = NaN
  state.turnIsOver = false
  state.stride = state.countdown = 1
}

/** Notes that a run starts, or is cancelled, from outside any task. */
export function beginGrace(): void {
  state.graceBegan = NaN
  state.stride = state.countdown = 2
}

/** Notes that the queue has gone idle. */
export function endGrace(): void {
  state.graceBegan = -Infinity
}

/** Notes that another task has the thread. */
export function beginSlice(): void {
  state.sliceSteps = 0
}

/** Counts a step, and says whether the running fiber should go to the back of the queue. */
export function sliceIsOver(): boolean {
  return --state.countdown === 0 && checkSlice()
}

/** Counts a task, and says whether the queue should pause until the event loop has come round. */
export function turnIsOver(): boolean {
  if (--state.countdown === 0) readClock()
  return state.turnIsOver && state.lastRead - state.graceBegan > allowed(GRACE_MS)
}

function checkSlice(): boolean {
  const steps = state.stride
  const elapsed = readClock() || 0
  // The first reading of a slice covers other tasks too, so it only starts the count.
  const first = state.sliceSteps === 0
  state.sliceTime = first ? 0 : state.sliceTime + elapsed
  state.longestStall = first ? 0 : Math.max(state.longestStall, elapsed)
  state.sliceSteps += steps
  if (state.sliceSteps < SLICE_STEPS && state.sliceTime - state.longestStall < SLICE_MS) return false
  beginSlice()
  return true
}

/** Gives the time since the last reading of this turn, or NaN. */
function readClock(): number {
  const now = clock.now()
  const elapsed = now - state.lastRead
  state.lastRead = now
  state.countdown = state.stride = elapsed < SLOW_STRIDE_MS ? Math.min(state.stride * 2, MAX_STRIDE) : 1
  if (Number.isNaN(state.graceBegan)) state.graceBegan = now
  if (Number.isNaN(state.turnBegan)) state.turnBegan = now
  const turn = now - state.turnBegan
  state.turnIsOver = turn > TURN_MS && turn > allowed(TURN_MS)
  if (!state.markerPending) {
    state.markerPending = true
    // Unreferenced where that is possible, so that it never holds a process open.
    if (setImmediate) setImmediate(marker).unref?.()
    else macrotask.schedule(marker)
  }
  return elapsed
}

/** The fake timers of Jest, Vitest and Sinon all hang their clock on `setTimeout`. */
const allowed = (ms: number): number => ('clock' in setTimeout ? ms * FAKE_TIMERS_FACTOR : ms)

function marker(): void {
  state.markerPending = false
  beginTurn()
}
