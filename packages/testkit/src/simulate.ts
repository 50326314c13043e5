import type { Runtime } from '@polyfx/async'
import type { ConcurrentEffect } from '@polyfx/effect'
import type { Kind } from '@polyfx/functor'
import type { Outcome } from '@polyfx/monad-error'
import { currentFiber, dumpRun, type RunState } from '@polyfx/runtime'
import { requireFunctions, show, StuckError } from './errors'
import { makeVirtualRuntime, type VirtualOptions, type VirtualRuntime } from './virtual-runtime'

/**
 * A function that makes an interpreter on a given runtime: `makeIO`, `makePromiseK`, `makeObservableK` or your own.
 *
 * Their types differ. So to test on several, put the test in a function that is generic in `F`, and not in a loop.
 */
export type MakeInterpreter<F> = (runtime: Runtime) => ConcurrentEffect<F>

/**
 * A program under test.
 *
 * It is built afresh for each run, so state that it makes belongs to that run.
 */
export type Program<F, A> = (F: ConcurrentEffect<F>, runtime: VirtualRuntime) => Kind<F, A>

/** What `simulate` returns: how a program ended on virtual time, and what it left behind. */
export interface Simulation<A> {
  /** How it ended: `Completed`, `Failed` or `Cancelled`. It is `Stuck` if it never will. */
  readonly outcome: Outcome<A> | { readonly _tag: 'Stuck'; readonly error: StuckError }
  /** The virtual milliseconds that it took. */
  readonly elapsed: number
  /** The errors that it passed to `reportError`, such as the failure of a fiber that nothing joined. */
  readonly reported: ReadonlyArray<unknown>
  /** How many timers it left set. */
  readonly pendingTimers: number
}

/** The options of `simulate` and `runVirtual`. */
export interface SimulateOptions extends VirtualOptions {
  /** Cancels the program after so many virtual milliseconds, once all else that is due then has run. */
  readonly cancelAt?: number | undefined
}

/** A program that has been started on a virtual runtime. */
export class TestRun<F, A> {
  outcome: Outcome<A> | undefined = undefined
  private readonly controller: AbortController | undefined
  /** Unset if the interpreter's fibers are not polyfx's. */
  run: RunState<unknown> | undefined = undefined

  /** @param cancellable Without it, `cancel` does nothing. A signal costs as much as a short run. */
  constructor(
    F: ConcurrentEffect<F>,
    private readonly runtime: VirtualRuntime,
    fa: Kind<F, A>,
    cancellable: boolean = true,
  ) {
    this.controller = cancellable ? new AbortController() : undefined
    // A mask that is opened at once adds no step, and gives a look at the run from inside.
    const watched = F.uncancellable((poll) => ((this.run = currentFiber()?.runState), poll(fa)))
    F.runOutcome(F.isEffect(fa) ? watched : fa, this.controller && { signal: this.controller.signal }).then(
      (outcome) => (this.outcome = outcome),
      (error: unknown) => (this.outcome = { _tag: 'Failed', error }),
    )
  }

  /** Where each of its fibers is now, as lines to end a message with. */
  dump(): string {
    return this.run ? `\n${dumpRun(this.run)}` : ''
  }

  cancel(): void {
    // Nobody sees the reason, and the default one is slow to make.
    this.controller?.abort('cancelled')
  }

  /** Drives it to its end, and runs what is then ready. Rejects with a `StuckError` if it has no end. */
  async finish(): Promise<Outcome<A>> {
    await this.runtime.runUntil(() => this.outcome !== undefined)
    if (!this.outcome) {
      throw new StuckError(
        'blocked',
        `The program is stuck at ${this.runtime.monotonic()} ms${this.controller?.signal.aborted ? ', after its cancel' : ''}: ` +
          'every fiber waits, and no task or timer is left. Virtual time does not wait for real timers or I/O.' +
          this.dump(),
      )
    }
    // A fiber that it forked may well be endless. That does not make the program so.
    await this.runtime.advance(0).catch((error: unknown) => {
      if (!(error instanceof StuckError)) throw error
    })
    return this.outcome
  }
}

/**
 * Runs a program on virtual time, and tells how it ended and how long it took, even if it failed.
 *
 * Time passes only when every fiber waits, and then jumps to the next timer, so a test of an hourly retry ends at once.
 * A program is _stuck_ if nothing is left to run, or if it is still running after `maxSteps`.
 *
 * Promises settle before time passes, but real timers and I/O are not waited for. So a program that calls `fetch` or
 * reads a file is stuck: give it a fake, or run it on the real `IO`.
 *
 * It rejects only on a bad argument, or if the function `program` itself throws.
 *
 * @example
 * ```ts
 * import { makeIO } from 'polyfx/io'
 * import { retry, Schedule } from 'polyfx/std'
 * import { simulate } from 'polyfx/testkit'
 *
 * const hourly = Schedule.spaced(3_600_000).and(Schedule.recurs(2))
 * const { outcome, elapsed } = await simulate(makeIO, (F) => retry(F, F.throwError('down'), hourly))
 * console.log(outcome, elapsed) // => { _tag: 'Failed', error: 'down' } 7200000
 *
 * const cancelled = await simulate(makeIO, (F) => F.sleep(60_000), { cancelAt: 500 })
 * console.log(cancelled.outcome._tag, cancelled.pendingTimers) // => Cancelled 0
 * ```
 */
export async function simulate<F, A>(
  make: MakeInterpreter<F>,
  program: Program<F, A>,
  options: SimulateOptions = {},
): Promise<Simulation<A>> {
  requireFunctions(make, program)
  const { cancelAt } = options
  if (cancelAt !== undefined && !(cancelAt >= 0 && cancelAt < Infinity)) {
    throw new RangeError(`simulate: cancelAt must be a finite time from 0 up, but is ${cancelAt}`)
  }
  const runtime = makeVirtualRuntime(options)
  const F = make(runtime)
  const run = new TestRun(F, runtime, program(F, runtime))
  let outcome: Simulation<A>['outcome']
  try {
    if (cancelAt !== undefined) await cancelWhenDue(run, runtime, cancelAt)
    outcome = await run.finish()
  } catch (error) {
    if (!(error instanceof StuckError)) throw error
    outcome = { _tag: 'Stuck', error }
  }
  return { outcome, elapsed: runtime.monotonic(), reported: runtime.reported, pendingTimers: runtime.pendingTimers() }
}

async function cancelWhenDue(run: TestRun<unknown, unknown>, runtime: VirtualRuntime, at: number): Promise<void> {
  let due = false
  const clear = runtime.setTimer(at, () => (due = true))
  await runtime.runUntil(() => due || run.outcome !== undefined)
  clear()
  if (!due) return
  // A busy program never runs out of things that are due, and is cancelled all the same.
  await runtime.advance(0).catch(() => undefined)
  run.cancel()
}

/**
 * Runs a program on virtual time, where a sleep takes no real time, and returns its result.
 *
 * It rejects with the program's failure, with a {@link StuckError} if it can never end, with an `Error` if it was
 * cancelled, and with an `AggregateError` if it passed errors to `reportError`. To look at those cases instead, use
 * {@link simulate}, which also says how virtual time passes.
 *
 * @example
 * ```ts
 * import { makeIO } from 'polyfx/io'
 * import { runVirtual } from 'polyfx/testkit'
 *
 * const day = 86_400_000
 *
 * const result = await runVirtual(makeIO, (F) =>
 *   F.fx(function* ($) {
 *     const answer = yield* $(F.timeoutTo(F.never, day, F.of('no reply')))
 *     return `${answer} after ${yield* $(F.monotonic)} ms`
 *   }),
 * )
 *
 * console.log(result) // => no reply after 86400000 ms
 * ```
 */
export async function runVirtual<F, A>(
  make: MakeInterpreter<F>,
  program: Program<F, A>,
  options?: SimulateOptions,
): Promise<A> {
  const { outcome, reported } = await simulate(make, program, options)
  if (outcome._tag === 'Cancelled') throw new Error('The program was cancelled')
  if (outcome._tag !== 'Completed') throw outcome.error
  refuseReports(reported)
  return outcome.value
}

/** Throws if anything went to `reportError`. */
export function refuseReports(reported: ReadonlyArray<unknown>): void {
  if (reported.length === 0) return
  throw new AggregateError(reported, `The program reported errors: ${reported.map(show).join('; ')}`)
}
