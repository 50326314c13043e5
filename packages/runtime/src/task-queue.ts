/*
 * The default task queue, shared by every run in the process.
 *
 * Tasks never overlap: while one runs, others are queued, first in, first out. When none is running, a task
 * that is woken from outside runs at once, and the queue is drained behind it, so a resumption costs no
 * microtask. When a turn is over, the queue pauses until the next macrotask.
 */
import { macrotask, microtask } from '@polyfx/async'
import { type AsyncContext, noContext } from './async-context'
import { beginGrace, beginSlice, beginTurn, endGrace, turnIsOver } from './fairness'
import type { Task } from './run'

/** The run that a task belongs to. */
export interface Owner {
  readonly context: AsyncContext
  readonly runtime: { readonly reportError: (error: unknown) => void }
}

const INITIAL_SLOTS = 256
/** An idle queue gives back its memory only past this size, as growing again takes time. */
const MAX_IDLE_SLOTS = 65_536

const nobody: Owner = { context: noContext, runtime: { reportError: (error) => console.error(error) } }

const queue = {
  /** A ring of (owner, task) pairs, whose length is a power of two. */
  slots: new Array<Owner | Task | undefined>(INITIAL_SLOTS),
  head: 0,
  used: 0,
  /** The owner of the running task, if there is one. */
  running: undefined as Owner | undefined,
  paused: false,
  inTimer: false,
}

/** Runs `task` now if nothing else is running, and otherwise queues it. */
export function wake(task: Task, owner: Owner): void {
  if (queue.running || (!queue.inTimer && (queue.paused || pauseIfDue()))) push(task, owner)
  else drain(task, owner)
}

/** Runs `task` now, even inside another task. */
export function enter(task: Task, owner: Owner): void {
  const outer = queue.running
  if (!outer) {
    beginGrace()
    return drain(task, owner)
  }
  queue.running = owner
  try {
    if (owner === outer) task.step()
    else owner.context.runInAsyncScope(step, undefined, task)
  } catch (error) {
    owner.runtime.reportError(error)
  } finally {
    queue.running = outer
  }
}

/** The default `Runtime.schedule`. It never runs `task` within the call. */
export function enqueue(task: () => void): void {
  if (!queue.running && queue.used === 0) microtask.schedule(drainIfIdle)
  push({ step: task }, queue.running ?? nobody)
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

function drain(first: Task | undefined, firstOwner: Owner): void {
  let task = first
  let owner = firstOwner
  try {
    for (;;) {
      queue.running = owner
      owner.context.runInAsyncScope(runBatch, undefined, task)
      if (queue.used === 0 || queue.paused) break
      task = undefined
      owner = queue.slots[queue.head] as Owner
    }
  } finally {
    queue.running = undefined
    endGrace()
  }
  if (queue.used === 0 && queue.slots.length > MAX_IDLE_SLOTS) resize(INITIAL_SLOTS)
}

/** Runs `first`, then queued tasks for as long as they have the same owner: switching context is not free. */
function runBatch(first: Task | undefined): void {
  const owner = queue.running as Owner
  for (let task = first ?? take(owner); task; task = take(owner)) {
    beginSlice()
    try {
      task.step()
    } catch (error) {
      owner.runtime.reportError(error)
    }
  }
}

function take(owner: Owner): Task | undefined {
  const { slots, head } = queue
  if (slots[head] !== owner || queue.paused || pauseIfDue()) return undefined
  const task = slots[head + 1] as Task
  slots[head] = slots[head + 1] = undefined
  queue.head = (head + 2) & (slots.length - 1)
  queue.used -= 2
  return task
}

function push(task: Task, owner: Owner): void {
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
  macrotask.schedule(unpause)
  return true
}

function unpause(): void {
  queue.paused = false
  beginTurn()
  drainIfIdle()
}

function drainIfIdle(): void {
  if (queue.used > 0 && !queue.running) drain(undefined, queue.slots[queue.head] as Owner)
}

const step = (task: Task): void => task.step()
