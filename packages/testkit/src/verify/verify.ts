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
import { planOf } from './deviation'
import { requireVerifyOptions, type Verified, type VerifyOptions } from './options'
import type { VerifySetup } from './run'
import { Search } from './search'

/**
 * Runs a program in every way in which a few things can go differently, the fewest first: another fiber goes first,
 * the program is cancelled, or a call of a `faulty` service fails or is late. It resolves only if every run with at most
 * `depth` such deviations has passed.
 *
 * It rejects with a `VerifyError` for the first run that breaks the invariant, is stuck, or reports an error that was not
 * injected. It rejects with another error if `maxRuns` is too few, or if the set-up is wrong or not deterministic.
 */
export async function verify<F, A>(
  make: MakeInterpreter<F>,
  setup: VerifySetup<F, A>,
  options: VerifyOptions = {},
): Promise<Verified> {
  const site = new Error()
  requireFunctions(make, setup)
  requireVerifyOptions(options)
  const replay = options.replay === undefined ? undefined : planOf(options.replay)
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
