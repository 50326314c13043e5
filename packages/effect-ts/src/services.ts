import type { Runtime } from '@polyfx/async'
import { makeRuntime } from '@polyfx/runtime'
import * as Clock from 'effect/Clock'
import * as Context from 'effect/Context'
import * as Duration from 'effect/Duration'
import * as Effect from 'effect/Effect'
import * as Random from 'effect/Random'
import * as Scheduler from 'effect/Scheduler'

/** Every fiber of a run has the same runtime, so what is filed under it reaches forks and finalizers. */
const known = /* @__PURE__ */ new WeakMap<Runtime, Context.Context<never>>()

/** Makes `services` those of the run that `runtime` was made for. */
export function withServices(services: Context.Context<never>, runtime: Runtime): Runtime {
  known.set(runtime, services)
  return runtime
}

/** What an Effect runs with on `runtime`: the services of the surrounding `toEffect`, or else those of the runtime. */
export function servicesOf(runtime: Runtime): Context.Context<never> {
  let services = known.get(runtime)
  if (!services) known.set(runtime, (services = translate(runtime)))
  return services
}

/** The parts of `runtime` that are not the platform's, such as virtual time. For the rest, Effect's own are right. */
function translate(runtime: Runtime): Context.Context<never> {
  const platform = makeRuntime()
  const replaces = (...names: Array<keyof Runtime>): boolean => names.some((name) => runtime[name] !== platform[name])
  let services = Context.empty()
  if (replaces('now', 'monotonic', 'setTimer')) services = Context.add(services, Clock.Clock, clockOf(runtime))
  if (replaces('random')) services = Context.add(services, Random.Random, randomOf(runtime))
  if (replaces('schedule')) services = Context.add(services, Scheduler.Scheduler, schedulerOf(runtime))
  return services
}

/** In two parts, as a time of day in nanoseconds has more digits than a number holds. */
const nanos = (ms: number): bigint => BigInt(Math.trunc(ms)) * 1_000_000n + BigInt(Math.round((ms % 1) * 1e6))

function clockOf({ now, monotonic, setTimer }: Runtime): Clock.Clock {
  const currentTimeNanosUnsafe = (): bigint => nanos(now())
  const monotonicTimeNanosUnsafe = (): bigint => nanos(monotonic())
  const sleep = (ms: number): Effect.Effect<void> =>
    ms === Infinity
      ? Effect.never
      : Effect.callback((resume) => Effect.sync(setTimer(Math.max(ms, 0), () => resume(Effect.void))))
  return {
    currentTimeMillisUnsafe: now,
    currentTimeMillis: Effect.sync(now),
    currentTimeNanosUnsafe,
    currentTimeNanos: Effect.sync(currentTimeNanosUnsafe),
    monotonicTimeNanosUnsafe,
    monotonicTimeNanos: Effect.sync(monotonicTimeNanosUnsafe),
    sleep: (duration) => sleep(Duration.toMillis(duration)),
  }
}

const randomOf = ({ random }: Runtime): Random.Random => ({
  nextDoubleUnsafe: random,
  nextIntUnsafe: () => Math.trunc((random() * 2 - 1) * Number.MAX_SAFE_INTEGER),
})

const schedulerOf = ({ schedule }: Runtime): Scheduler.Scheduler =>
  new Scheduler.MixedScheduler('async', (task) => {
    let cleared = false
    schedule(() => (cleared ? undefined : task()))
    return () => void (cleared = true)
  })
