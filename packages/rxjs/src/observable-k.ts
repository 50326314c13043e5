import type { Runtime } from '@polyfx/async'
import { type ConcurrentEffect, makeConcurrentEffect } from '@polyfx/effect'
import type { Kind } from '@polyfx/functor'
import { MAX_TIMER_MS } from '@polyfx/runtime'
import { type SchedulerAction, type SchedulerLike, VirtualTimeScheduler } from 'rxjs'
import { primitives } from './primitives'
import type { URI } from './uri'

/**
 * The interpreter that is made of one-value RxJS Observables, and the type of its effects.
 *
 * It has every operation of a {@link ConcurrentEffect}, and a program gives the same results and cleans up as on `IO`.
 * Choose it to take time from an RxJS scheduler, with {@link makeObservableK}. You do not need it to serve RxJS
 * callers, as `toObservable` takes any interpreter.
 *
 * The type `ObservableK<A>` is short for `Kind<URI, A>`. It gives one value or fails, and does nothing until it is run.
 * For many values, see `StreamK`. Like all of `polyfx/rxjs` it needs `rxjs` 7.2 or later, and the entry throws as it
 * loads if yours is older.
 *
 * @example
 * ```ts
 * import { fromObservable, ObservableK, toObservable } from 'polyfx/rxjs'
 * import { NEVER } from 'rxjs'
 *
 * const reply: ObservableK<string> = fromObservable(ObservableK, NEVER)
 * const patient = ObservableK.timeoutTo(reply, 10, ObservableK.of('no reply'))
 *
 * toObservable(ObservableK, patient).subscribe(console.log) // => no reply
 * ```
 */
export type ObservableK<A> = Kind<URI, A>

declare module 'fp-ts/HKT' {
  interface URItoKind<A> {
    readonly 'polyfx/Observable': ObservableK<A>
  }
}

/** What {@link makeObservableK} takes: any part of a {@link Runtime}, and an RxJS scheduler to take time from. */
export interface ObservableRuntime extends Partial<Runtime> {
  /**
   * Supplies both clocks and the timers, unless you give those too.
   *
   * A `TestScheduler` or other `VirtualTimeScheduler` also supplies the task queue, so marble tests are exact. On one
   * of those, an endless loop never lets other work run.
   */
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

/**
 * Makes an `ObservableK` with an RxJS scheduler, or a {@link Runtime} of your own.
 *
 * What `runtime` leaves out has its default. It throws a `TypeError` on a bad member of `runtime`.
 *
 * @example
 * ```ts
 * import { makeObservableK, toObservable } from 'polyfx/rxjs'
 * import { VirtualTimeScheduler } from 'rxjs'
 *
 * const scheduler = new VirtualTimeScheduler()
 * const F = makeObservableK({ scheduler })
 *
 * const anHourLater = F.followedBy(F.sleep(3_600_000), F.now)
 * toObservable(F, anHourLater).subscribe(console.log)
 *
 * scheduler.flush() // => 3600000
 * ```
 */
export function makeObservableK(runtime: ObservableRuntime = {}): ConcurrentEffect<URI> {
  const { scheduler } = runtime
  if (scheduler === undefined) return makeConcurrentEffect(primitives, runtime)
  if (typeof scheduler?.schedule !== 'function' || typeof scheduler.now !== 'function') {
    throw new TypeError('makeObservableK: `scheduler` must be an RxJS scheduler, such as asyncScheduler')
  }
  return makeConcurrentEffect(primitives, { ...timeFrom(scheduler), ...runtime })
}

/** The instance that builds and runs `ObservableK` effects, on the default runtime. */
export const ObservableK: ConcurrentEffect<URI> = makeObservableK()
