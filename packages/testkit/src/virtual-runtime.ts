import { macrotask, type Runtime } from '@polyfx/async'
import { openOptionsError, optional, type Rules, throwIf, wholeNumber } from '@polyfx/kernel'
import { StuckError } from './errors'
import { seededRandom } from './random'
import { type Ordering, ReadyQueue } from './ready-queue'
import { TimerHeap } from './timer-heap'

/** How a virtual runtime behaves. The same options always give the same run. */
export interface VirtualOptions {
  /** Decides `random`, and a random ordering. A whole number; the default is 0. */
  readonly seed?: number | undefined
  /** The default is `'fifo'`. */
  readonly ordering?: Ordering | undefined
  /** The wall clock at the start. The default is 0. */
  readonly now?: number | undefined
  /**
   * How much work one call may do before the program counts as endless. A step costs 1, a task 10 and a timer 50.
   * The default is 20,000,000. After a tenth of it with no break, time passes, so a timeout can end a busy loop.
   */
  readonly maxSteps?: number | undefined
}

/**
 * A `Runtime` in which nothing happens until it is driven, and time passes only when every fiber waits. Promises
 * that need no real timer or I/O settle before it does. Each driver rejects with a `StuckError` on endless work.
 */
export interface VirtualRuntime extends Runtime {
  /** Moves the clocks on by `ms`, running all that falls due. `advance(0)` runs what is ready. */
  readonly advance: (ms: number) => Promise<void>
  /** Runs tasks and timers until none is left. */
  readonly runUntilIdle: () => Promise<void>
  /** Runs tasks and timers until `done`, asked before each, is true. Gives `false` if none was left before that. */
  readonly runUntil: (done: () => boolean) => Promise<boolean>
  /** Sets the wall clock. `monotonic` and the timers take no notice. */
  readonly setNow: (ms: number) => void
  /** What `reportError` has been given, oldest first. */
  readonly reported: ReadonlyArray<unknown>
  /** How many timers are set. */
  readonly pendingTimers: () => number
  /** How many tasks and timers have run. */
  readonly tasksRun: () => number
}

const TASK_COST = 10
const TIMER_COST = 50
/** The real event loop gets a turn this often, so that a test runner's own timeout can fire. */
const TASKS_PER_TURN = 4096

const realTurn = (): Promise<void> => new Promise((resolve) => void macrotask.schedule(() => resolve()))

/** Throws unless `options` are good, and pass the `further` rules of the tool that takes them. */
export function requireVirtualOptions(where: string, options: VirtualOptions, further?: Rules): void {
  const rules = { seed: optional(wholeNumber(-Infinity, 'a whole number')), maxSteps: optional(wholeNumber(1)) }
  throwIf(openOptionsError(where, options, { ...rules, ...further }))
}

/** Makes a `VirtualRuntime`, to give to `makeIO` or its like. Throws a `RangeError` on an option out of range. */
export function makeVirtualRuntime(options: VirtualOptions = {}): VirtualRuntime {
  requireVirtualOptions('makeVirtualRuntime', options)
  const { seed = 0, ordering = 'fifo', maxSteps = 20_000_000 } = options
  if (!['fifo', 'stepwise', 'random'].includes(ordering)) {
    throw new RangeError(`makeVirtualRuntime: ordering must be 'fifo', 'stepwise' or 'random', but is ${ordering}`)
  }
  const ready = new ReadyQueue(ordering, seed)
  const timers = new TimerHeap()
  const reported: unknown[] = []
  let time = 0
  let wallOffset = options.now ?? 0
  let work = 0
  let tasksRun = 0
  let driving = false

  /** Takes the next timer that is due by `limit`. In a random ordering, those due with it compete with it. */
  const takeTimer = (limit: number): (() => void) | undefined => {
    const timer = timers.first
    if (!timer || timer.due > limit) return undefined
    time = timer.due
    work += TIMER_COST
    for (let due: typeof timers.first = timer; due?.due === time; due = timers.first) {
      timers.remove(due)
      ready.add(due.task)
      if (ordering !== 'random') break
    }
    return ready.take()
  }

  const drive = async (done: () => boolean, limit: number): Promise<boolean> => {
    const began = work
    let lastBreak = work
    // Each `await` lets a promise that a task settled take effect before the next task is picked.
    for (await Promise.resolve(); !done(); await Promise.resolve()) {
      if (work - began > maxSteps) {
        throw new StuckError('endless', `The program is still running after ${maxSteps} steps (option maxSteps).`)
      }
      if (ready.size === 0 || tasksRun % TASKS_PER_TURN === TASKS_PER_TURN - 1) {
        await realTurn()
        if (done()) break
      }
      const timeMayPass = ready.size === 0 || work - lastBreak > maxSteps / 10
      if (timeMayPass) lastBreak = work
      const task = (timeMayPass ? takeTimer(limit) : undefined) ?? ready.take()
      if (!task) return false
      work += TASK_COST
      tasksRun++
      task()
    }
    return true
  }

  const exclusively = async (done: () => boolean, limit: number): Promise<boolean> => {
    if (driving) throw new Error('The virtual runtime is already being driven. Await each call before the next.')
    driving = true
    try {
      return await drive(done, limit)
    } finally {
      driving = false
    }
  }

  return {
    now: () => time + wallOffset,
    monotonic: () => time,
    setTimer: (ms, task) => {
      let cleared = false
      const timer = timers.add(time + ms, () => cleared || task())
      return () => {
        cleared = true
        timers.remove(timer)
      }
    },
    schedule: (task) => ready.add(task),
    shouldYield: () => (work++, ready.shouldPause()),
    random: seededRandom(seed),
    reportError: (error) => void reported.push(error),

    advance: async (ms) => {
      if (!(ms >= 0 && ms < Infinity)) throw new RangeError(`advance: expected a finite time from 0 up, but got ${ms}`)
      const limit = time + ms
      await exclusively(() => false, limit)
      time = limit
    },
    runUntilIdle: async () => void (await exclusively(() => false, Infinity)),
    runUntil: (done) => exclusively(done, Infinity),
    setNow: (ms) => void (wallOffset = ms - time),
    reported,
    pendingTimers: () => timers.size,
    tasksRun: () => tasksRun,
  }
}
