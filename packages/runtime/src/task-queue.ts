/*
 * The default task queue, shared by every run in the process.
 *
 * Tasks never overlap: while one runs, others are queued, first in, first out. When none is running, a task
 * that is woken from outside runs at once, and the queue is drained behind it, so a resumption costs no
 * microtask. When a turn is over, the queue pauses until the next macrotask.
 *
 * On workerd, the queue holds only the tasks of the request that is being served. A pause takes them all out of it
 * until that request's next macrotask, and a fiber that another run wakes is sent back to its own request.
 */
import { isWorkerd, macrotask, microtask } from '@polyfx/async'
import { running, type RunningFiber } from '@polyfx/monad'
import { type Snapshot, stores } from './async-context'
import { beginGrace, beginSlice, beginTurn, endGrace, timersAreFake, turnIsOver } from './fairness'
import { Home } from './home'
import type { Task } from './run'

/** The fiber that a task belongs to. */
export interface Owner extends RunningFiber {
  readonly runtime: { readonly reportError: (error: unknown) => void }
  /** Its run. */
  readonly shared: object
  /** On workerd, the request in which it last ran. */
  home?: Home
  /** Its stores, as they were when it last stopped. */
  readonly snapshot: Snapshot
  /** Calls `task.step()` in this fiber's context. The caller is in the snapshot `within`, if that is given. */
  perform(task: Task, within: Snapshot | undefined): void
}

const INITIAL_SLOTS = 256
/** An idle queue gives back its memory only past this size, as growing again takes time. */
const MAX_IDLE_SLOTS = 65_536

const queue = {
  /** A ring of (owner, task) pairs, with no owner for a task from outside any fiber. Its length is a power of two. */
  slots: new Array<Owner | Task | undefined>(INITIAL_SLOTS),
  head: 0,
  used: 0,
  /** Whether a task has the thread. Its owner is `running.fiber`. */
  busy: false,
  paused: false,
  pausedOnRealTime: false,
  inTimer: false,
  /** On workerd, the request that the queue is being drained in. */
  home: undefined as Home | undefined,
}

/** Runs `task` now if nothing else is running, and otherwise queues it. */
export function wake(task: Task, owner: Owner): void {
  if (isWorkerd && sentHome(wake, task, owner)) return
  if (queue.busy || (!queue.inTimer && (queue.paused || pauseIfDue()))) push(task, owner)
  else drain(task, owner)
}

/** Runs `task` now, even inside another task. */
export function enter(task: Task, owner: Owner): void {
  if (isWorkerd && sentHome(enter, task, owner)) return
  if (queue.busy) return perform(task, owner, undefined)
  beginGrace()
  drain(task, owner)
}

/** The default `Runtime.schedule`. It never runs `task` within the call. */
export function enqueue(task: () => void): void {
  if (!queue.busy && queue.used === 0) microtask.schedule(drainIfIdle)
  push({ step: task }, running.fiber as Owner | undefined)
}

/** Runs a timer's task. What it wakes goes ahead of a paused queue, so that timers keep time under load. */
export function fireTimer(task: () => void): void {
  if (queue.used === 0) beginTurn()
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

function sentHome(then: typeof wake, task: Task, owner: Owner): boolean {
  const { home } = owner
  if (!home || !queue.busy || home === queue.home || owner.shared === (running.fiber as Owner | undefined)?.shared)
    return false
  home.send(() => then(task, owner))
  return true
}

function drain(first?: Task, owner = queue.slots[queue.head] as Owner | undefined): void {
  // A test that has just turned on fake timers is about to move them, and expects every timer to be set by then.
  if (queue.paused && queue.pausedOnRealTime && timersAreFake()) queue.paused = false
  queue.busy = true
  try {
    if (owner && sharedBy(owner)) owner.snapshot.runInAsyncScope(performAll, owner, first)
    else performAll.call(owner, first)
  } finally {
    queue.busy = false
    queue.home = undefined
    endGrace()
  }
  if (queue.used === 0 && queue.slots.length > MAX_IDLE_SLOTS) resize(INITIAL_SLOTS)
}

/** While there are no stores, the fibers of a run share a snapshot, and it is entered once for them all. */
const sharedBy = ({ snapshot }: Owner): Snapshot | undefined =>
  snapshot.isBlank && !stores.inUse ? snapshot : undefined

function performAll(this: Owner | undefined, first: Task | undefined): void {
  const within = this && sharedBy(this)
  beginSlice()
  if (first) perform(first, this, within)
  while (queue.used > 0 && !queue.paused && !pauseIfDue()) {
    const { slots, head } = queue
    const owner = slots[head] as Owner | undefined
    const task = slots[head + 1] as Task
    slots[head] = slots[head + 1] = undefined
    queue.head = (head + 2) & (slots.length - 1)
    queue.used -= 2
    beginSlice()
    perform(task, owner, within)
  }
}

function perform(task: Task, owner: Owner | undefined, within: Snapshot | undefined): void {
  const outer = running.fiber
  running.fiber = owner
  if (isWorkerd && owner) owner.home = queue.home ??= new Home()
  try {
    if (owner && owner !== outer) owner.perform(task, within)
    else task.step()
  } catch (error) {
    if (owner) owner.runtime.reportError(error)
    else console.error(error)
  } finally {
    running.fiber = outer
  }
}

function push(task: Task, owner: Owner | undefined): void {
  if (queue.used === queue.slots.length) resize(queue.used * 2)
  const { slots } = queue
  const tail = (queue.head + queue.used) & (slots.length - 1)
  slots[tail] = owner
  slots[tail + 1] = task
  queue.used += 2
}

function resize(length: number): void {
  const { slots, head, used } = queue
  queue.slots = new Array<Owner | Task | undefined>(length)
  for (let i = 0; i < used; i++) queue.slots[i] = slots[(head + i) & (slots.length - 1)]
  queue.head = 0
}

function pauseIfDue(): boolean {
  if (!turnIsOver()) return false
  queue.paused = true
  queue.pausedOnRealTime = !timersAreFake()
  if (isWorkerd) microtask.schedule(park)
  else macrotask.schedule(unpause)
  return true
}

/** Empties the queue before another request has the thread. */
function park(): void {
  const { slots, head, used } = queue
  const parked = Array.from({ length: used }, (_, i) => slots[(head + i) & (slots.length - 1)])
  Object.assign(queue, { slots: new Array(INITIAL_SLOTS), head: 0, used: 0, paused: false })
  macrotask.schedule(() => {
    for (let i = 0; i < used; i += 2) push(parked[i + 1] as Task, parked[i] as Owner | undefined)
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
