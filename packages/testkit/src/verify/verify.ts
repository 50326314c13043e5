/*
 * `verify` runs a program again and again, each time by another plan: the list of its deviations from the plain run.
 *
 * - `search` goes through the plans, shortest first, and `run` carries one out.
 * - `path` is a run's way through its choice points. `guided-scheduler` asks it at each step, and `injector` at each
 *   call of what `faulty` has wrapped.
 * - `determinism` sees to it that a plan always gives the same run, which is what a pass rests on.
 * - A run that fails is run once more for `recorder` to note. `story` picks from that, and `tell` words it.
 */
import { describe } from '@polyfx/kernel'
import { requireFunctions } from '../errors'
import type { MakeInterpreter } from '../simulate'
import { makeVirtualRuntime } from '../virtual-runtime'
import { parseReplay } from './deviation'
import { requireVerifyOptions, type Verified, type VerifyOptions } from './options'
import type { VerifySetup } from './run'
import { Search } from './search'

/**
 * Tests a small program under every ordering of its fibers, every cancel and every failure of a call, up to a limit.
 *
 * `setup` builds the program and its invariant afresh for each run, on virtual time. In the _plain run_, fibers take
 * turns in order and nothing fails. `verify` then tries every run with one _deviation_ from that, every run with two,
 * and so on, so the first failure that it finds is one of the simplest. A deviation is one of these:
 *
 * - At any step, another fiber that is ready goes first, or another of the timers that are due.
 * - The program is cancelled at any step or wait, once in a run.
 * - One call of a service that you wrapped in `faulty` goes wrong.
 *
 * It resolves to `{ runs, depth }` if every run with at most `depth` deviations has passed. The runs multiply quickly,
 * so keep the program to two or three fibers with a few calls each. For a larger one, use `explore` or
 * `cancelEverywhere`.
 *
 * It rejects with a `VerifyError` for the first run that breaks the invariant, deadlocks, never ends, or passes
 * `reportError` an error that no fault caused. A fault causes its own error, any error with that as its `cause`, and a
 * `TimeoutError` in a run in which it made a call late.
 *
 * It rejects with another error on a bad argument, if `maxRuns` is too few, or if the {@link VerifySetup | set-up} is
 * not deterministic. It also takes a plain run that fails with a `TypeError` or a `ReferenceError` for a mistake: if
 * that is meant, wrap the program in `F.attempt`.
 *
 * What it does not try:
 *
 * - Only the fibers of the `F` that it passes to `setup` are reordered, and a plain function is one step. Promise code
 *   runs as it always does, and so does a run that you start with the global `IO`.
 * - Time passes only when every fiber waits, so a timeout fires only around a sleep or a late call.
 *
 * @example
 * ```ts
 * import { makeIO } from 'polyfx/io'
 * import { retry, Schedule } from 'polyfx/std'
 * import { verify, type VerifyError } from 'polyfx/testkit'
 *
 * const checking = verify(makeIO, (F, { faulty }) => {
 *   let charges = 0
 *   const bank = faulty({ charge: (_cents: number) => F.later(() => `receipt ${++charges}`) })
 *   const checkout = retry(F, bank.charge(2500), Schedule.recurs(2))
 *   return { program: checkout, invariant: () => charges <= 1 }
 * })
 *
 * // If the reply to the first call is lost, the retry charges twice.
 * await checking.catch((error: VerifyError) => console.log(error.replay)) // => call1:lostReply
 * ```
 */
export async function verify<F, A>(
  make: MakeInterpreter<F>,
  setup: VerifySetup<F, A>,
  options: VerifyOptions = {},
): Promise<Verified> {
  const site = new Error()
  requireFunctions(make, setup)
  requireVerifyOptions(options)
  const replay = options.replay === undefined ? undefined : parseReplay(options.replay)
  await requireVirtual(make)
  const search = new Search({ make, setup, options, site, patience: 2 })
  return replay ? search.replay(replay) : search.deepen()
}

/** An instance that ignores the runtime would have no choice to make, and would pass. */
async function requireVirtual<F>(make: MakeInterpreter<F>): Promise<void> {
  const runtime = makeVirtualRuntime()
  const F = make(runtime)
  if (typeof F?.runOutcome !== 'function') {
    throw new TypeError(`verify: make must give an interpreter, as makeIO does, but gave ${describe(F)}`)
  }
  void F.runOutcome(F.followedBy(F.cede, F.sleep(1)))
  await runtime.runUntilIdle()
  if (runtime.monotonic() === 1 && runtime.tasksRun() > 1) return
  throw new TypeError('verify: make must build the interpreter on the runtime that it is given, as makeIO does')
}
