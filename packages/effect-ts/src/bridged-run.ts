import type { Runtime } from '@polyfx/async'
import type { ConcurrentEffect } from '@polyfx/effect'
import type { Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { fiberMaker, makeRuntime, ProgramRun } from '@polyfx/runtime'
import * as Effect from 'effect/Effect'
import type { Fiber } from 'effect/Fiber'
import type { BridgeScheduler } from './bridge-scheduler'
import { fiberRuntime, bridgeSchedulerOf } from './fiber-runtime'
import { Locals } from './locals'

const runtimes = /* @__PURE__ */ new WeakMap<object, Runtime>()

/** The runtime that `F` was made with, which only a run can see. A run starts within the call. */
function runtimeOf<F>(F: ConcurrentEffect<F>): Runtime {
  if (!runtimes.has(F)) {
    const look = F.wait((waiter, { runtime }) => waiter.resume(Outcome.completed(runtimes.set(F, runtime))))
    F.unsafeRunAsync(look, () => undefined)
  }
  return runtimes.get(F) ?? makeRuntime()
}

/** One run of `fa`, with the services that Effect's `fiber` has now. It may outlive that fiber. */
export class BridgedRun<F, A> {
  readonly runtime: Runtime
  ending: Outcome<A> | undefined = undefined
  private readonly scheduler: BridgeScheduler
  private readonly program: ProgramRun<F, A>
  private readonly listeners: Array<(ending: Outcome<A>) => void>

  constructor(
    F: ConcurrentEffect<F>,
    fiber: Fiber<unknown, unknown>,
    fa: Kind<F, A>,
    onEnd: (ending: Outcome<A>) => void,
  ) {
    this.listeners = [onEnd]
    this.scheduler = bridgeSchedulerOf(fiber)
    this.runtime = fiberRuntime(runtimeOf(F), fiber, this.scheduler)
    this.program = new ProgramRun(fiberMaker(F.unsafeFiber), this.runtime, fa, (ending) => {
      this.ending = ending
      for (const listener of this.listeners) listener(ending)
    })
    if (this.program.main) this.program.main.locals = fiber.getRef(Locals)
  }

  start(): void {
    this.enter(() => this.program.start())
  }

  /** Does `task`, which wakes a fiber of the run, and lets that go on. */
  enter(task: () => void): void {
    this.scheduler.enter(task)
  }

  /** Asks the run to stop. It is for a task of `enter`. */
  cancel(): void {
    this.program.cancel()
  }

  /** Waits for the end of the run, which `ask` must bring about. By default that cancels it. */
  stop(ask: () => void = () => this.cancel()): Effect.Effect<Outcome<A>> {
    return Effect.callback((resume) => {
      if (this.ending) return resume(Effect.succeed(this.ending))
      this.listeners.push((ending) => resume(Effect.succeed(ending)))
      this.enter(ask)
    })
  }
}
