/*
 * A pass means nothing unless a plan always gives the same run. Three things check that.
 *
 * - Every run must do what its parent did, up to its own deviation. `Path` sees to that.
 * - What follows a deviation has no parent to agree with, so runs are repeated and compared, calls and outcome too.
 * - A real timer would always lose to a virtual one, and so looks deterministic. The host is asked whether one was set,
 *   and the first Promises that are still pending when time would pass are given a moment.
 */
import type { ConcurrentEffect } from '@polyfx/effect'
import type { Outcome } from '@polyfx/monad-error'
import { type Plan, replayOf } from './deviation'
import type { FaultyCall } from './injector'
import { callText, outcomeText } from './preview'
import { Run, type RunObserver, type Subject } from './run'

/** A coin that is tossed in the plain run goes unseen once in 65,000 times. */
const PLAIN_REPEATS = 16
/** Few runs go through the handler of one call, where many go through any step. */
const FAULT_REPEATS = 4
/** Of the runs with several deviations, one in so many is repeated. */
const SAMPLE = 16
/** Other code in the process starts timers too, but not during each of so many runs. */
const REAL_WORK_RUNS = 4

/** What a run gave and got, as text. */
class Transcript implements RunObserver {
  readonly wantsLines = false
  readonly lines: string[] = []

  begins<F>(F: ConcurrentEffect<F>): ConcurrentEffect<F> {
    return F
  }

  ends(outcome: Outcome<unknown>): void {
    this.lines.push(`the program ${outcomeText(outcome)}`)
  }

  beginsEffect(call: FaultyCall): (outcome: Outcome<unknown>) => void {
    this.beginsStream(call)
    return (outcome) => void this.lines.push(`${call.name} ${outcomeText(outcome)}`)
  }

  beginsStream(call: FaultyCall): undefined {
    this.lines.push(callText(call))
  }

  breaks(): void {}

  actsLate(): void {}
}

function repeatsOf(plan: Plan, serial: number): number {
  if (plan.length === 0) return PLAIN_REPEATS
  if (plan.length === 1) return plan[0]?.at === 'call' ? FAULT_REPEATS : 1
  return serial % SAMPLE === 0 ? 1 : 0
}

/** Runs the `serial`th plan of a search, as often as it takes to trust it. Rejects if it is not deterministic. */
export async function runRepeatedly<F>(subject: Subject<F>, plan: Plan, serial: number): Promise<Run<F>> {
  const repeats = repeatsOf(plan, serial)
  const first = repeats > 0 ? new Transcript() : undefined
  const run = await new Run(subject, plan, first).execute()
  if (run.realWork || run.wasWoken) await requireNoRealWork(subject, run)
  if (!run.path.wasFollowed) throw notDeterministic(run, 'A run did not begin as it had before')
  for (let left = repeats; first && !run.failure && left > 0; left--) {
    const second = new Transcript()
    const again = await new Run(subject, plan, second).execute()
    if (again.wasWoken) await requireNoRealWork(subject, again)
    const index = first.lines.findIndex((line, i) => line !== second.lines[i])
    if (index >= 0)
      throw notDeterministic(run, `In one run ${first.lines[index]}, and in the next ${second.lines[index] ?? 'not'}`)
    if (again.failure) throw notDeterministic(again, 'A run passed, and failed when it was repeated')
    if (!areAlike(run, again))
      throw notDeterministic(run, 'A run took other steps, or another time, when it was repeated')
  }
  return run
}

/** Whether two runs of one plan took the same steps. */
export const areAlike = <F>(one: Run<F>, other: Run<F>): boolean =>
  one.path.fingerprint === other.path.fingerprint && one.path.wasFollowed === other.path.wasFollowed

/** Rejects if `run` has started a real timer or I/O. */
export async function requireNoRealWork<F>(subject: Subject<F>, run: Run<F>): Promise<void> {
  let last = run
  for (let count = 1; last.realWork && count < REAL_WORK_RUNS; count++)
    last = await new Run(subject, run.plan).execute()
  if (!last.realWork && !run.wasWoken) return
  const kind = last.realWork === 'Timeout' ? 'a real timer' : `real I/O (${last.realWork})`
  const what = last.realWork ? `starts ${kind}` : 'waits for a real timer or I/O'
  throw new Error(
    `verify: the set-up is not deterministic. It ${what}${where(run)}, which virtual time does not wait for. ` +
      'Use F.sleep for a delay, and give the program a fake of what does I/O.',
  )
}

/** The error for a set-up that did `what`. */
export function notDeterministic<F>(run: Run<F> | undefined, what: string): Error {
  const { failure } = run ?? {}
  return new Error(
    `verify: the set-up is not deterministic. ${what}${where(run)}. Make all state inside the set-up, so that each run ` +
      'has its own, and use F.random, F.now and F.sleep in place of Math.random, random ids, Date and real timers.',
    failure && 'error' in failure ? { cause: failure.error } : undefined,
  )
}

const where = <F>(run: Run<F> | undefined): string => (run?.plan.length ? ` (in the run '${replayOf(run.plan)}')` : '')
