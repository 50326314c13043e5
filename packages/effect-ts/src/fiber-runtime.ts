import type { Runtime } from '@polyfx/async'
import { makeRuntime } from '@polyfx/runtime'
import * as Clock from 'effect/Clock'
import * as Context from 'effect/Context'
import * as Duration from 'effect/Duration'
import * as Effect from 'effect/Effect'
import type { Fiber } from 'effect/Fiber'
import * as Random from 'effect/Random'
import * as Scheduler from 'effect/Scheduler'
import { withServices } from './services'
import { BridgeScheduler } from './bridge-scheduler'

/** The queue for a run that `fiber` starts, which gives way as often as `fiber` would. */
export function bridgeSchedulerOf(fiber: Fiber<unknown, unknown>): BridgeScheduler {
  const allowance = fiber.getRef(Scheduler.PreventSchedulerYield) ? Infinity : fiber.getRef(Scheduler.MaxOpsBeforeYield)
  return new BridgeScheduler(fiber.currentDispatcher, Math.max(allowance, 1))
}

/**
 * Effect's own Clock counts from another origin than the platform's runtime does. A Cache or a RateLimiter may serve
 * runs on both, and must be able to compare their times.
 */
const monotonicOf = (clock: Clock.Clock): (() => number) =>
  clock === Context.get(Context.empty(), Clock.Clock)
    ? makeRuntime().monotonic
    : () => Number(clock.monotonicTimeNanosUnsafe()) / 1e6

/** `base`, with the Clock, the Random and the services that `fiber` has now, and with `scheduler` as its queue. */
export function fiberRuntime(base: Runtime, fiber: Fiber<unknown, unknown>, scheduler: BridgeScheduler): Runtime {
  const { context } = fiber
  const clock = fiber.getRef(Clock.Clock)
  const random = fiber.getRef(Random.Random)

  const setTimer = (ms: number, task: () => void): (() => void) => {
    let cleared = false
    const fire = (): void => (cleared ? undefined : task())
    const sleeper = Effect.runForkWith(context)(clock.sleep(Duration.millis(ms)))
    // A TestClock ends a sleep of no time at once, but a timer must not fire within the call that sets it.
    if (sleeper.pollUnsafe()) scheduler.schedule(fire)
    else sleeper.addObserver(() => (cleared ? undefined : scheduler.enter(task)))
    return () => {
      cleared = true
      sleeper.interruptUnsafe()
    }
  }

  return withServices(context, {
    ...base,
    now: () => clock.currentTimeMillisUnsafe(),
    monotonic: monotonicOf(clock),
    setTimer,
    schedule: (task) => scheduler.schedule(task),
    shouldYield: () => scheduler.shouldYield(),
    random: () => random.nextDoubleUnsafe(),
  })
}
