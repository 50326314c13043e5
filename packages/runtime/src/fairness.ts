/*
 * Decides when a fiber gives way to the others, and when all of them give way to the event loop.
 *
 * - A slice is one `step` of one task. It ends after SLICE_STEPS, or after SLICE_MS not counting its longest stall.
 *   So a garbage collection or a cold call does not change how a small program interleaves.
 * - A turn is the time since the event loop last came round, which a marker task detects. It is over after TURN_MS.
 * - Reading the clock costs several steps. It is read at every step or task while they are slow, and at doubling
 *   strides while they are quick.
 * - A clock that stands still while code runs, as Cloudflare's does, is moved on a little at each reading.
 * - On workerd a marker would be lost with its request. There a turn is the time spent in tasks since the last pause.
 */
import { isWorkerd, macrotask, realNow, setImmediate } from '@polyfx/async'
import { outsideZones } from './zone'

const SLICE_STEPS = 2048
const SLICE_MS = 3
const TURN_MS = 2
/** About 65,000 quick steps, or a tenth of a second of slow ones. */
const HEAD_START_SLICES = 32
const SLOW_STRIDE_MS = 0.5
const MAX_STRIDE = 32
/** A new run has this long before its turn can be over, so that it is not paused for what came before it. */
const GRACE_MS = 4
/** A test that moves fake time on expects every timer to have been set by then. Only an endless loop must pause. */
const FAKE_TIMERS_FACTOR = 250
/** About what a full stride of quick steps takes. */
const LEAST_TICK_MS = 0.002

const state = {
  stride: 1,
  countdown: 1,
  lastRead: NaN,
  /** The time as it is counted here, and what the clock said last, or NaN if the time since then does not count. */
  time: 0,
  reading: NaN,
  sliceSteps: 0,
  sliceTime: 0,
  longestStall: 0,
  turnBegan: NaN,
  turnIsOver: false,
  markerPending: false,
  /** Whether a run has used up its head start in this turn. */
  headStartFailed: false,
  /** When the grace of a new run began: NaN until the clock is next read. */
  graceBegan: -Infinity,
}

/** Notes that the event loop has come round. */
export function beginTurn(): void {
  state.turnBegan = state.lastRead = NaN
  state.turnIsOver = state.headStartFailed = false
  state.stride = state.countdown = 1
}

/** Notes that a run starts, or is cancelled, from outside any task. */
export function beginGrace(): void {
  state.graceBegan = NaN
  state.stride = state.countdown = 2
}

/** Notes that the queue has gone idle. */
export function endGrace(): void {
  if (isWorkerd) {
    readClock()
    state.reading = NaN
    state.countdown = 1
  }
  state.graceBegan = -Infinity
}

/** Notes that another task has the thread. */
export function beginSlice(): void {
  state.sliceSteps = state.sliceTime = state.longestStall = 0
}

/** Calls `work` in a slice of its own, within the running task's. That task is then charged for it. `work` says whether it needed further slices. */
export function inOwnSlice(work: () => boolean): void {
  const { sliceSteps, sliceTime, longestStall, time } = state
  beginSlice()
  const tookMore = work()
  const elapsed = state.time - time
  state.sliceSteps += tookMore ? SLICE_STEPS : sliceSteps
  state.sliceTime = sliceTime + elapsed
  state.longestStall = Math.max(longestStall, elapsed)
  // The readings of the clock could otherwise all fall within such calls, and the task would never be told.
  if (isSpent()) state.countdown = 1
}

/**
 * Whether a run that has had `slices` more than its first may have another before a later run starts. Once one has been
 * refused the order is lost anyway, so no other holds up the event loop in that turn.
 */
export const hasHeadStart = (slices: number): boolean => !(state.headStartFailed ||= slices >= HEAD_START_SLICES)

/** Counts a step, and says whether the running fiber should go to the back of the queue. */
export function sliceIsOver(): boolean {
  return --state.countdown === 0 && checkSlice()
}

/** Counts a task, and says whether the queue should pause until the event loop has come round. */
export function turnIsOver(): boolean {
  if (--state.countdown === 0) readClock()
  if (!state.turnIsOver) return false
  const factor = timersAreFake() ? FAKE_TIMERS_FACTOR : 1
  return state.lastRead - state.turnBegan > TURN_MS * factor && state.lastRead - state.graceBegan > GRACE_MS * factor
}

/** Jest, Vitest and Sinon hang their clock on `setTimeout`. node:test marks `Date`, and binds a private method. */
export const timersAreFake = (): boolean =>
  'clock' in setTimeout || 'isMock' in Date || setTimeout.name.startsWith('bound #')

/** Calls `task` when the event loop has come round. Where that is possible, it does not hold a process open. */
export function afterTurn(task: () => void): void {
  outsideZones(() => (setImmediate ? setImmediate(task).unref?.() : macrotask.schedule(task)))
}

function checkSlice(): boolean {
  const steps = state.stride
  const elapsed = readClock() || 0
  // The first reading of a slice covers other tasks too, so it only starts the count.
  const first = state.sliceSteps === 0
  state.sliceTime = first ? 0 : state.sliceTime + elapsed
  state.longestStall = first ? 0 : Math.max(state.longestStall, elapsed)
  state.sliceSteps += steps
  if (!isSpent()) return false
  beginSlice()
  return true
}

const isSpent = (): boolean => state.sliceSteps >= SLICE_STEPS || state.sliceTime - state.longestStall >= SLICE_MS

/** Gives the time since the last reading of this turn, or NaN. */
function readClock(): number {
  const reading = realNow()
  const now = (state.time += reading > state.reading ? reading - state.reading : LEAST_TICK_MS)
  state.reading = reading
  const elapsed = now - state.lastRead
  state.lastRead = now
  state.countdown = state.stride = elapsed < SLOW_STRIDE_MS ? Math.min(state.stride * 2, MAX_STRIDE) : 1
  if (Number.isNaN(state.graceBegan)) state.graceBegan = now
  if (Number.isNaN(state.turnBegan)) state.turnBegan = now
  state.turnIsOver = now - state.turnBegan > TURN_MS
  if (!state.markerPending && !isWorkerd) {
    state.markerPending = true
    afterTurn(marker)
  }
  return elapsed
}

function marker(): void {
  state.markerPending = false
  beginTurn()
}
