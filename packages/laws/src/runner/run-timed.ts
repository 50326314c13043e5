import { Outcome } from '@polyfx/monad-error'
import { makeVirtualRuntime, StuckError, type VirtualOptions } from '@polyfx/testkit'
import type { Eff, Instance } from '../erased'
import type { World } from '../programs/form'
import { show } from '../show'
import type { AnySubject } from '../subject'
import { Fuse } from './fuse'
import { describeOutcome, type End, endless, type Observation, threw } from './observation'

/** How to run a program on virtual time. */
export interface TimedOptions extends Omit<VirtualOptions, 'now'> {
  /** Cancels the run at this time. */
  readonly cancelAt?: number | undefined
  /** Cancels the run before this task or timer, counted from 1. */
  readonly cancelAtStep?: number | undefined
}

/** Far from 0, so that an instance that mixes up the two clocks is found out. */
const WALL_CLOCK = 1_000_000

function start(host: Instance, fa: Eff, signal: AbortSignal | undefined): Promise<Outcome<unknown>> {
  if (typeof host.runOutcome === 'function') return host.runOutcome(fa, { signal })
  return new Promise((resolve) =>
    host.unsafeRunAsync(fa, (result) =>
      resolve(result._tag === 'Left' ? Outcome.failed(result.left) : Outcome.completed(result.right)),
    ),
  )
}

/** Builds a program on a fresh virtual runtime, and runs it until nothing is left to do. Never rejects. */
export async function runTimed(
  subject: Extract<AnySubject, { make: unknown }>,
  program: (world: World) => Eff,
  { seed, ordering, maxSteps, cancelAt, cancelAtStep }: TimedOptions,
): Promise<Observation> {
  const virtual = makeVirtualRuntime({ seed, ordering, maxSteps, now: WALL_CLOCK })
  const fuse = new Fuse()
  const entries: string[] = []
  const moments: number[] = []
  const log = (entry: unknown): void => {
    fuse.count()
    const time = virtual.monotonic()
    entries.push(time > 0 ? `${show(entry)} at ${time} ms` : show(entry))
  }
  const runtime: World['runtime'] = {
    schedule: virtual.schedule,
    shouldYield: virtual.shouldYield,
    random: virtual.random,
    reportError: virtual.reportError,
    setNow: virtual.setNow,
    now: () => (fuse.count(), virtual.now()),
    monotonic: () => (fuse.count(), virtual.monotonic()),
    setTimer: (ms, task) => virtual.setTimer(ms, () => (moments.push(virtual.monotonic()), task())),
  }

  let end: End = { ending: 'blocked', outcome: 'never finished' }
  let endedAt: number | undefined
  let cancelledAt: number | undefined
  const crash = (error: unknown): void => {
    end = fuse.blown || error instanceof StuckError ? endless : threw(error)
  }
  try {
    const host = subject.make(runtime)
    const fa = program({ F: subject.F ?? host, log, runtime })
    const controller = (cancelAt ?? cancelAtStep) === undefined ? undefined : new AbortController()
    const cancel = (): void => {
      cancelledAt = virtual.monotonic()
      // With a reason of its own, an abort does not pay for the stack trace of a DOMException.
      controller?.abort('cancelled by the law kit')
    }
    if (cancelAt !== undefined) virtual.setTimer(cancelAt, cancel)
    start(host, subject.lower ? subject.lower(fa, log) : fa, controller?.signal)
      .then((outcome) => {
        end = describeOutcome(outcome)
        endedAt = virtual.monotonic()
      })
      .catch(crash)
    if (cancelAtStep !== undefined) {
      await virtual.runUntil(() => virtual.tasksRun() + 1 >= cancelAtStep)
      cancel()
    }
    await virtual.runUntilIdle()
    if (fuse.blown) crash(undefined)
  } catch (error) {
    crash(error)
  }
  const reported = virtual.reported.map((error) => show(error)).sort()
  return { ...end, endedAt, log: entries, moments, reported, steps: virtual.tasksRun(), cancelledAt }
}
