import type { Runtime } from '@polyfx/async'
import { type ConcurrentEffect, makeConcurrentEffect } from '@polyfx/effect'
import type { Kind } from '@polyfx/functor'
import { MAX_TIMER_MS } from '@polyfx/runtime'
import { type SchedulerAction, type SchedulerLike, VirtualTimeScheduler } from 'rxjs'
import { primitives } from './primitives'
import type { URI } from './uri'

/** An effect of the `ObservableK` interpreter: one value, or a failure. Nothing happens until it is run. */
export type ObservableK<A> = Kind<URI, A>

declare module 'fp-ts/HKT' {
  interface URItoKind<A> {
    readonly 'polyfx/Observable': ObservableK<A>
  }
}

/** A partial `Runtime` that may take its time from RxJS. */
export interface ObservableRuntime extends Partial<Runtime> {
  /** Supplies both clocks and the timers. A `TestScheduler` supplies the task queue too, so marbles are exact. */
  readonly scheduler?: SchedulerLike | undefined
}

function timeFrom(scheduler: SchedulerLike): Partial<Runtime> {
  let latest = -Infinity
  const time: Partial<Runtime> = {
    now: () => scheduler.now(),
    // A scheduler's clock is the wall clock, which can be set back.
    monotonic: () => (latest = Math.max(latest, scheduler.now())),
    setTimer: (ms, task) => {
      function tick(this: SchedulerAction<number>, left = 0): void {
        if (left === 0) task()
        else this.schedule(Math.max(left - MAX_TIMER_MS, 0), Math.min(left, MAX_TIMER_MS))
      }
      const action = scheduler.schedule(tick, Math.min(ms, MAX_TIMER_MS), Math.max(ms - MAX_TIMER_MS, 0))
      return () => action.unsubscribe()
    },
  }
  if (!(scheduler instanceof VirtualTimeScheduler)) return time
  return { ...time, schedule: (task) => void scheduler.schedule(task), shouldYield: () => false }
}

/** An `ObservableK` that runs on `runtime`; the platform supplies the rest. Throws a `TypeError` on a bad member. */
export function makeObservableK(runtime: ObservableRuntime = {}): ConcurrentEffect<URI> {
  const { scheduler } = runtime
  if (scheduler === undefined) return makeConcurrentEffect(primitives, runtime)
  if (typeof scheduler?.schedule !== 'function' || typeof scheduler.now !== 'function') {
    throw new TypeError('makeObservableK: `scheduler` must be an RxJS scheduler, such as asyncScheduler')
  }
  return makeConcurrentEffect(primitives, { ...timeFrom(scheduler), ...runtime })
}

/** The interpreter of one-value RxJS Observables. Cancellable, with finalizers that may take time. */
export const ObservableK: ConcurrentEffect<URI> = makeObservableK()
