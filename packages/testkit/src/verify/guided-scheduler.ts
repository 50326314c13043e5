/*
 * First in, first out, but where the path says otherwise.
 *
 * - A choice point is each step of a fiber, each pick of a task, and each wait for a timer. The others that could go
 *   first are the ready tasks, and then the timers that are due.
 * - A fiber is paused only to deviate, so most steps cost no trip through the queue. One that is paused for another goes
 *   to the back. One that is paused for the cancel keeps its turn.
 * - Some tasks only wake a fiber: a timer, a `cede`, the first half of a wake-up on PromiseK. When one of those is chosen,
 *   the fiber that it wakes goes first too. So a deviation means the same on every interpreter. That fiber is only next,
 *   so a further deviation can come between its wake-up and its turn.
 * - Every Promise that can settle does so before the next pick, so a fiber that waits for one counts as ready.
 * - At a step there is no telling whether the running fiber has just settled a Promise. So each fiber that still waits for
 *   one is a choice too: the running fiber is paused, and that one goes first if it wakes.
 */
import { Deque } from '@polyfx/kernel'
import { currentFiber, type FiberContext, type QueuedTask } from '@polyfx/runtime'
import { type Scheduler, SLICE_STEPS } from '../scheduler'
import type { Timer } from '../timer-heap'
import type { VirtualClock } from '../virtual-clock'
import { drainMicrotasks } from './host'
import type { Path } from './path'

type Fiber = FiberContext<unknown>

/** The waits that a Promise can end, by the `waitsOn` that their packages give them. */
const HOST_WAITS = new Set([
  'effect',
  'cooperative',
  'a callback',
  'Stream.from',
  'Stream.fromCallback',
  'writeTo',
  'fetchJson',
  'fetchJsonResponse',
  'fromEffect',
  'streamFromEffect',
  'resourceFromEffect',
])

const waitsForHost = ({ wait }: Fiber): boolean => wait !== undefined && !wait.outcome && HOST_WAITS.has(wait.waitsOn)

/** What the scheduler needs of the run that it is for. */
export interface ScheduledRun {
  readonly canCancel: boolean
  cancel(): void
  /** No task is ready, so whatever the program waits for now has to be virtual. */
  onIdle(): void
  /** Nothing is ready, and a fiber waits for the host. The result, if any, is waited for before time passes. */
  onHostWait(hasWoken: () => boolean): Promise<void> | undefined
}

/** A fiber is running, or is next, or its timer is. */
export type Turn = 'running' | 'next' | 'timer'

/** Is told what the scheduler does. */
export interface SchedulerObserver {
  beforeTask(fiber: Fiber | undefined): void
  afterTask(fiber: Fiber | undefined): void
  atStep(fiber: Fiber | undefined): void
  /** The turn was that of `fiber`, if it is known whose. */
  deviates(how: 'ordering' | 'cancel', fiber: Fiber | undefined, turn: Turn): void
}

/** The scheduler of one run of `verify`. */
export class GuidedScheduler implements Scheduler {
  private readonly ready = new Deque<QueuedTask>()
  /** What a deviation has put ahead of everything. */
  private chosen: QueuedTask | undefined = undefined
  private sliceSteps = 0
  /** Where the next task that is added goes, if not to the back. */
  private nextGoes: 'first' | 'followed' | undefined = undefined
  /** A chosen fiber that is on its way through a Promise. */
  private waking: Fiber | undefined = undefined
  /** The fiber of the last task. */
  private last: Fiber | undefined = undefined
  /** The fibers that were left waiting for the host when every Promise that could settle had. */
  private waiting: Fiber[] = []

  constructor(
    private readonly clock: VirtualClock,
    private readonly path: Path,
    private readonly run: ScheduledRun,
    private readonly observer: SchedulerObserver | undefined,
  ) {}

  get size(): number {
    return this.ready.size + (this.chosen ? 1 : 0)
  }

  /** Notes a fiber that has taken its first steps outside any task. */
  started(fiber: Fiber | undefined): void {
    this.last = fiber
  }

  add(task: QueuedTask): void {
    const { nextGoes, waking } = this
    this.nextGoes = undefined
    if (nextGoes) this.ready.unshift(nextGoes === 'first' ? task : this.following(task))
    else if (!this.chosen && waking && waking === task.fiber) this.chosen = this.following(task)
    else this.ready.push(task)
  }

  shouldPause(): boolean {
    if (this.chosen || this.waking || ++this.sliceSteps > SLICE_STEPS) return true
    if (!this.path.isOpen) return false
    const fiber = currentFiber()
    this.observer?.atStep(fiber)
    if (this.waiting.length > 0) this.waiting = this.waiting.filter(waitsForHost)
    const runnable = this.ready.size + this.clock.dueCount
    const choice = this.choose(fiber, runnable + this.waiting.length, 'running')
    if (choice === undefined) return false
    if (choice === 'cancel') [this.chosen, this.nextGoes] = [this.cancelling(), 'first']
    else if (choice > runnable) this.waking = this.waiting[choice - runnable - 1]
    else this.chosen = this.following(this.remove(choice - 1))
    return true
  }

  settle(): Promise<void> {
    if (this.size > 0) return drainMicrotasks()
    this.run.onIdle()
    const isWaiting = (): boolean =>
      this.size === 0 && [this.last, ...this.waiting].some((fiber) => fiber && waitsForHost(fiber))
    if (!isWaiting()) return drainMicrotasks()
    return drainMicrotasks().then(() => (isWaiting() ? this.run.onHostWait(() => this.size > 0) : undefined))
  }

  take(limit: number | undefined): (() => void) | undefined {
    const { chosen, observer, last } = this
    if (last && waitsForHost(last) && !this.waiting.includes(last)) this.waiting.push(last)
    this.chosen = this.nextGoes = this.waking = undefined
    this.sliceSteps = 0
    const task = chosen ?? this.pick(limit)
    this.last = task?.fiber
    if (!task || !observer) return task
    return () => (observer.beforeTask(task.fiber), task(), observer.afterTask(task.fiber))
  }

  private pick(limit: number | undefined): QueuedTask | undefined {
    const { ready, clock } = this
    if (ready.size === 0) this.run.onIdle()
    if (limit !== undefined && clock.hasTimerBy(limit)) {
      if (ready.size === 0 && !clock.firstDue && this.choose(undefined, 0, 'timer')) return this.cancelling()
      const timer = clock.advance(limit) as Timer
      if (ready.size === 0) return this.pickTimer(timer)
      ready.push(clock.take(timer))
    }
    if (ready.size === 0) return undefined
    const choice = this.choose(ready.first.fiber, ready.size - 1 + clock.dueCount, 'next')
    if (choice === undefined) return ready.shift()
    return choice === 'cancel' ? this.cancelling() : this.following(this.remove(choice))
  }

  /** Timers that are passed over stay timers, and so behind every ready task. */
  private pickTimer(first: Timer): QueuedTask {
    const choice = this.choose(first.owner, this.clock.dueCount - 1, 'timer')
    if (choice === undefined) return this.clock.take(first)
    return choice === 'cancel' ? this.cancelling() : this.remove(choice)
  }

  private choose(fiber: Fiber | undefined, others: number, turn: Turn): number | 'cancel' | undefined {
    if (!this.path.isOpen) return undefined
    const choice = this.path.atStep(fiber?.id ?? 0, this.clock.time, others, this.run.canCancel)
    if (choice) this.observer?.deviates(choice === 'cancel' ? choice : 'ordering', fiber, turn)
    return choice
  }

  /** Takes one of the ready tasks or, counting on from them, of the timers that are due. */
  private remove(index: number): QueuedTask {
    const { ready, clock } = this
    return index < ready.size ? ready.remove(index) : clock.take(clock.dueAt(index - ready.size) as Timer)
  }

  private cancelling(): QueuedTask {
    return () => this.run.cancel()
  }

  /** `task`, such that a fiber which it only wakes is next. */
  private following(task: QueuedTask): QueuedTask {
    const { fiber } = task
    const followed: QueuedTask = () => {
      if (!fiber) this.nextGoes = 'followed'
      task()
      if (this.nextGoes === 'followed') this.nextGoes = undefined
      if (fiber?.isAlive && !fiber.wait) this.waking ??= fiber
    }
    if (fiber) followed.fiber = fiber
    return followed
  }
}
