import type { Runtime } from '@polyfx/async'
import { openOptionsError, optional, type Rules, throwIf, wholeNumber } from '@polyfx/kernel'
import { StuckError } from './errors'
import { seededRandom } from './random'
import { type Ordering, ReadyQueue } from './ready-queue'
import { realTurn, type Scheduler } from './scheduler'
import { VirtualClock } from './virtual-clock'

/**
 * How a virtual runtime behaves.
 *
 * The same options always give the same run.
 */
export interface VirtualOptions {
  /** Decides what `F.random` returns, and a random ordering. A whole number; the default is 0. */
  readonly seed?: number | undefined
  /** The order in which fibers run. The default is `'fifo'`. */
  readonly ordering?: Ordering | undefined
  /** What `F.now` returns at the start, in milliseconds since 1970. The default is 0. */
  readonly now?: number | undefined
  /**
   * How many steps a program may take before it counts as endless. The default is 20,000,000.
   *
   * A sleep counts as about 60 steps, and a switch between fibers as 10, so raise it for more than 300,000 sleeps.
   * After a tenth of it with no break, time passes anyway, so that a timeout can end a busy loop. On a runtime that you
   * drive by hand, the count starts again at each call.
   */
  readonly maxSteps?: number | undefined
}

/**
 * A `Runtime` whose clock you move yourself, with `advance`, `runUntil` and `runUntilIdle`.
 *
 * Time passes only during those calls, and only when every fiber waits. Promises that need no real timer or I/O settle
 * before it does. Await each call before the next, or that rejects. Each rejects with a {@link StuckError} if the work
 * goes on past `maxSteps`.
 */
export interface VirtualRuntime extends Runtime {
  /** Moves the clocks on by `ms`, and runs all that falls due on the way. `advance(0)` runs only what is ready. */
  readonly advance: (ms: number) => Promise<void>
  /** Runs tasks and timers until none is left. */
  readonly runUntilIdle: () => Promise<void>
  /**
   * Runs tasks and timers until `done()` is true, which it asks before each. Resolves to `false` if they ran out first.
   */
  readonly runUntil: (done: () => boolean) => Promise<boolean>
  /** Sets the wall clock, which `F.now` reads. `F.monotonic` and the timers are not affected. */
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

/** Throws unless `options` are good, and pass the `further` rules of the tool that takes them. */
export function requireVirtualOptions(where: string, options: VirtualOptions, further?: Rules): void {
  const rules = { seed: optional(wholeNumber(-Infinity, 'a whole number')), maxSteps: optional(wholeNumber(1)) }
  throwIf(openOptionsError(where, options, { ...rules, ...further }))
}

/**
 * Makes a {@link VirtualRuntime}, so that a test can move time by hand and look at a program between two moments.
 *
 * Pass it to `makeIO` or the like, and run the program with the interpreter that you get. If only the end matters,
 * `runVirtual` and `simulate` are simpler. It throws a `TypeError` or a `RangeError` on a bad option.
 *
 * @example
 * ```ts
 * import { makeIO } from 'polyfx/io'
 * import { makeVirtualRuntime } from 'polyfx/testkit'
 *
 * const runtime = makeVirtualRuntime()
 * const F = makeIO(runtime)
 *
 * let polls = 0
 * const polling = F.forever(F.map(F.sleep(1000), () => polls++))
 * const stop = F.unsafeRunAsyncCancellable(polling, () => {})
 *
 * await runtime.advance(3500)
 * console.log(polls, runtime.pendingTimers()) // => 3 1
 *
 * stop()
 * await runtime.runUntilIdle()
 * console.log(polls, runtime.pendingTimers()) // => 3 0
 * ```
 */
export function makeVirtualRuntime(options: VirtualOptions = {}): VirtualRuntime {
  requireVirtualOptions('makeVirtualRuntime', options)
  const { seed = 0, ordering = 'fifo' } = options
  if (!['fifo', 'stepwise', 'random'].includes(ordering)) {
    throw new RangeError(`makeVirtualRuntime: ordering must be 'fifo', 'stepwise' or 'random', but is ${ordering}`)
  }
  const clock = new VirtualClock()
  return runtimeOn(clock, new ReadyQueue(clock, ordering, seed), options)
}

/** The virtual runtime that `ready` schedules. The options must have been checked. */
export function runtimeOn(clock: VirtualClock, ready: Scheduler, options: VirtualOptions): VirtualRuntime {
  const { seed = 0, maxSteps = 20_000_000 } = options
  const reported: unknown[] = []
  let wallOffset = options.now ?? 0
  let steps = 0
  let tasksRun = 0
  let driving = false

  const work = (): number => steps + tasksRun * TASK_COST + clock.advances * TIMER_COST

  const drive = async (done: () => boolean, limit: number): Promise<boolean> => {
    const began = work()
    let lastBreak = began
    for (await ready.settle(); !done(); await ready.settle()) {
      if (work() - began > maxSteps) {
        throw new StuckError('endless', `The program is still running after ${maxSteps} steps (option maxSteps).`)
      }
      if (ready.size === 0 || tasksRun % TASKS_PER_TURN === TASKS_PER_TURN - 1) {
        await realTurn()
        if (done()) break
      }
      const timeMayPass = ready.size === 0 || work() - lastBreak > maxSteps / 10
      if (timeMayPass) lastBreak = work()
      const task = ready.take(timeMayPass ? limit : undefined)
      if (!task) return false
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
    now: () => clock.time + wallOffset,
    monotonic: Object.assign(() => clock.time, { isVirtual: true }),
    setTimer: (ms, task) => clock.set(ms, task),
    schedule: (task) => ready.add(task),
    shouldYield: () => (steps++, ready.shouldPause()),
    random: seededRandom(seed),
    reportError: (error) => void reported.push(error),

    advance: async (ms) => {
      if (!(ms >= 0 && ms < Infinity)) throw new RangeError(`advance: expected a finite time from 0 up, but got ${ms}`)
      const limit = clock.time + ms
      await exclusively(() => false, limit)
      clock.time = limit
    },
    runUntilIdle: async () => void (await exclusively(() => false, Infinity)),
    runUntil: (done) => exclusively(done, Infinity),
    setNow: (ms) => void (wallOffset = ms - clock.time),
    reported,
    pendingTimers: () => clock.pending,
    tasksRun: () => tasksRun,
  }
}
