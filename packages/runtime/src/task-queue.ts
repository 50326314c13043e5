/*
 * The default task queue, shared by every run in the process.
 *
 * Tasks never overlap: while one runs, others are queued, first in, first out. When none is running, a task
 * that is woken from outside runs at once, and the queue is drained behind it, so a resumption costs no
 * microtask. When a turn is over, the queue pauses until the next macrotask.
 *
 * Runs get to their first wait in the order of their starts, so that a listener may start one for each event. One that
 * is preempted before then is hurried on, ahead of the queue: at once if a fiber started it, and otherwise when the next
 * run starts. Only a run that is busy for all of its head start is passed.
 *
 * On workerd, the queue holds only the tasks of the request that is being served. A pause takes them all out of it
 * until that request's next macrotask, and a fiber that another run wakes is sent back to its own request.
 */
import { isWorkerd, macrotask, microtask } from '@polyfx/async'
import { Deque } from '@polyfx/kernel'
import { running, type RunningFiber } from '@polyfx/monad'
import type { Snapshot } from './async-context'
import {
  beginGrace,
  beginSlice,
  beginTurn,
  endGrace,
  hasHeadStart,
  inOwnSlice,
  timersAreFake,
  turnIsOver,
} from './fairness'
import { RequestContext } from './request-context'
import type { Task } from './run'
import { inZone, scheduleIn, type Zone } from './zone'

/** The fiber that a task belongs to. */
export interface Owner extends RunningFiber {
  readonly runtime: { readonly reportError: (error: unknown) => void }
  /** Its run. */
  readonly runState: object
  /** On workerd, the request in which it last ran. */
  request?: RequestContext
  /** Its stores and zone, as they were when it last stopped. */
  readonly snapshot: Snapshot
  /** Between its steps: whether it is in this queue only because its slice was over. */
  readonly isPreempted: boolean
  /** Calls `task.step()` in this fiber's context. */
  perform(task: Task): void
}

/** Each task comes after its owner, of which a task from outside any fiber has none. */
const tasks = new Deque<Owner | Task | undefined>()

const queue = {
  /** The main fiber of the last run that was started from outside, if that was preempted. */
  lastStarted: undefined as Owner | undefined,
  /** Whether a task has the thread. Its owner is `running.fiber`. */
  busy: false,
  paused: false,
  pausedOnRealTime: false,
  inTimer: false,
  /** On workerd, the request that the queue is being drained in. */
  request: undefined as RequestContext | undefined,
}

/** Runs `task` now if nothing else is running, and otherwise queues it. */
export function wake(task: Task, owner: Owner): void {
  if (isWorkerd && sentToOwnRequest(wake, task, owner)) return
  if (queue.busy || (!queue.inTimer && (queue.paused || pauseIfDue(owner)))) push(task, owner)
  else drain(task, owner)
}

/** Runs `task` now, even inside another task. */
export function enter(task: Task, owner: Owner): void {
  if (isWorkerd && sentToOwnRequest(enter, task, owner)) return
  if (queue.busy) return perform(task, owner)
  beginGrace()
  drain(task, owner)
}

/** `enter`, for the first step of a run. */
export function startRun(task: Task, main: Owner): void {
  if (queue.busy) return inOwnSlice(() => (perform(task, main), hurry(main)))
  beginGrace()
  drain(task, main, queue.lastStarted)
  queue.lastStarted = main.isPreempted ? main : undefined
}

/** The default `Runtime.schedule`. It never runs `task` within the call. */
export function enqueue(task: () => void): void {
  if (!queue.busy && tasks.size === 0) microtask.schedule(drainIfIdle)
  push({ step: task }, running.fiber as Owner | undefined)
}

/** Runs a timer's task. What it wakes goes ahead of a paused queue, so that timers keep time under load. */
export function fireTimer(task: () => void): void {
  if (tasks.size === 0) beginTurn()
  queue.inTimer = true
  try {
    task()
  } finally {
    // An interpreter that wakes through a promise gets to its fiber one microtask later.
    if (queue.paused) microtask.schedule(leaveTimer)
    else leaveTimer()
  }
}

function leaveTimer(): void {
  queue.inTimer = false
}

function sentToOwnRequest(then: typeof wake, task: Task, owner: Owner): boolean {
  const { request } = owner
  if (
    !request ||
    !queue.busy ||
    request === queue.request ||
    owner.runState === (running.fiber as Owner | undefined)?.runState
  )
    return false
  request.send(() => then(task, owner))
  return true
}

function drain(first?: Task, owner?: Owner, earlier?: Owner): void {
  // A test that has just turned on fake timers is about to move them, and expects every timer to be set by then.
  if (queue.paused && queue.pausedOnRealTime && timersAreFake()) queue.paused = false
  queue.busy = true
  try {
    if (earlier) hurry(earlier)
    beginSlice()
    if (first) perform(first, owner)
    performAll(undefined)
  } finally {
    queue.busy = false
    queue.request = undefined
    endGrace()
  }
  if (tasks.size === 0) queue.lastStarted = undefined
}

/** A zone is entered once for all of its tasks that come together, or Angular would check its views after each. */
function performAll(entered: Zone | undefined): void {
  while (tasks.size > 0 && !queue.paused && !pauseIfDue(tasks.first as Owner | undefined)) {
    const zone = (tasks.first as Owner | undefined)?.snapshot.zone
    if (zone === entered) {
      const owner = tasks.shift() as Owner | undefined
      beginSlice()
      perform(tasks.shift() as Task, owner)
    } else if (entered) return
    else performAllIn(zone)
  }
}

// Apart from `performAll`, which would otherwise pay for this closure's scope on every task.
const performAllIn = (zone: Zone | undefined): void => inZone(zone, () => performAll(zone))

/** Gives a preempted fiber its head start, and says whether it was one. */
function hurry(fiber: Owner): boolean {
  let slices = 0
  for (; fiber.isPreempted && hasHeadStart(slices); slices++) {
    let index = tasks.size - 2
    while (index >= 0 && tasks.at(index) !== fiber) index -= 2
    if (index < 0) break
    tasks.remove(index)
    beginSlice()
    perform(tasks.remove(index) as Task, fiber)
  }
  return slices > 0
}

function perform(task: Task, owner: Owner | undefined): void {
  const outer = running.fiber
  running.fiber = owner
  if (isWorkerd && owner) owner.request = queue.request ??= new RequestContext()
  try {
    if (owner && owner !== outer) owner.perform(task)
    else task.step()
  } catch (error) {
    if (owner) owner.runtime.reportError(error)
    else console.error(error)
  } finally {
    running.fiber = outer
  }
}

function push(task: Task, owner: Owner | undefined): void {
  tasks.push(owner)
  tasks.push(task)
}

function pauseIfDue(next: Owner | undefined): boolean {
  if (!turnIsOver()) return false
  queue.paused = true
  queue.pausedOnRealTime = !timersAreFake()
  if (isWorkerd) microtask.schedule(park)
  else scheduleIn(next?.snapshot.zone, unpause)
  return true
}

/** Empties the queue before another request has the thread. */
function park(): void {
  const parked = Array.from({ length: tasks.size }, () => tasks.shift())
  queue.paused = false
  queue.lastStarted = undefined
  macrotask.schedule(() => {
    for (const entry of parked) tasks.push(entry)
    unpause()
  })
}

function unpause(): void {
  queue.paused = false
  beginTurn()
  drainIfIdle()
}

function drainIfIdle(): void {
  if (!queue.busy) drain()
}
