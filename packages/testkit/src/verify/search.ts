/*
 * Iterative deepening. The runs with one deviation more than a plan are found by running that plan again, so the search
 * holds only the choice points of one plan of each length. No run is skipped as equivalent to another: nothing here
 * knows what state a step touches.
 */
import { Outcome } from '@polyfx/monad-error'
import { notDeterministic, requireNoRealWork, runRepeatedly } from './determinism'
import type { Plan } from './deviation'
import type { Verified } from './options'
import type { ChoicePoint } from './path'
import { outcomeText } from './preview'
import { reportOf } from './report'
import { Run, type Subject } from './run'

const PROGRESS_RUNS = 1000

/** One call of `verify`. */
export class Search<F> {
  private readonly maxRuns: number
  private runs = 0
  private depth = 0
  /** What `runs` will be at the end of this depth, and as far as is known of the next. */
  private total = 1
  private nextTotal = 1
  private wantsFaults = false
  private hasCalled = false
  private plain: Outcome<unknown> = Outcome.cancelled

  constructor(private readonly subject: Subject<F>) {
    const { depth, maxRuns = depth === undefined ? 10_000 : 1_000_000 } = subject.options
    this.maxRuns = maxRuns
  }

  /** Tries each depth in turn. */
  async deepen(): Promise<Verified> {
    const { depth: wanted } = this.subject.options
    for (; ; this.depth++, this.total = this.nextTotal) {
      await this.visit([])
      const { runs, depth, total } = this
      if (runs < total) return wanted === undefined && depth > 1 ? this.passed(depth - 1) : this.giveUp()
      if (runs % PROGRESS_RUNS !== 0) this.tellProgress()
      if (depth === wanted || this.nextTotal === total) return this.passed(wanted ?? Infinity)
    }
  }

  /** Tries only `plan`. */
  async replay(plan: Plan): Promise<Verified> {
    const run = await new Run(this.subject, plan).execute()
    await requireNoRealWork(this.subject, run)
    if (!run.path.wasFollowed) {
      throw new Error(
        'verify: the replay does not fit: the program, its set-up or the options have changed. Run it without `replay`.',
      )
    }
    if (run.failure) throw await reportOf(this.subject, run)
    return { runs: 1, depth: plan.length }
  }

  /** Tries the plans of this depth that begin with `plan`. */
  private async visit(plan: Plan): Promise<void> {
    if (this.runs >= this.maxRuns) return
    this.subject.options.signal?.throwIfAborted()
    if (plan.length === this.depth) return this.judge(plan)
    const points: ChoicePoint[] = []
    const run = await new Run(this.subject, plan, undefined, points).execute()
    if (run.failure || !run.path.wasFollowed) throw notDeterministic(run, 'A run that had passed went otherwise')
    for (const { at, index, fingerprint, choices } of points) {
      for (const choice of choices) await this.visit([...plan, { at, index, fingerprint, choice }])
    }
  }

  private async judge(plan: Plan): Promise<void> {
    const run = await runRepeatedly(this.subject, plan, this.runs)
    if (run.failure) throw await reportOf(this.subject, run)
    if (this.runs === this.total) throw notDeterministic(run, 'A run had more steps when it was repeated')
    if (plan.length === 0) this.plain = requireNoCrash(run.outcome as Outcome<unknown>)
    this.nextTotal += run.path.further
    this.wantsFaults ||= run.injector.wantsFaults
    this.hasCalled ||= run.path.hasMetFaults
    if (++this.runs % PROGRESS_RUNS === 0) this.tellProgress()
  }

  private tellProgress(): void {
    this.subject.options.onProgress?.({ runs: this.runs, depth: this.depth, total: this.total })
  }

  private passed(depth: number): Verified {
    if (this.hasCalled || !this.wantsFaults) return { runs: this.runs, depth }
    throw new TypeError(
      `verify: no run has made a call that could have one of its faults. In the plain run the program ${outcomeText(this.plain)}. ` +
        'Give the program what faulty returns, as the original is not changed. If no call is expected, say { faults: [] }.',
    )
  }

  private giveUp(): never {
    const { runs, depth, total, maxRuns } = this
    if (runs < maxRuns) throw notDeterministic(undefined, 'A run had fewer steps when it was repeated')
    throw new RangeError(
      `verify: nothing has failed, but depth ${depth} takes ${total} runs, and maxRuns is ${maxRuns}. ` +
        `Raise maxRuns, or ${depth > 1 ? `ask for depth ${depth - 1}, which has passed` : 'test a smaller program'}.`,
    )
  }
}

/** A program with a slip in it stops early in every run, and most invariants hold of one that has done nothing. */
function requireNoCrash(plain: Outcome<unknown>): Outcome<unknown> {
  const name = plain._tag === 'Failed' && (plain.error as Partial<Error> | undefined)?.name
  if (name !== 'TypeError' && name !== 'ReferenceError') return plain
  throw new TypeError(
    `verify: in the plain run the program ${outcomeText(plain)}. That looks like a mistake in the set-up. If it is meant, wrap the program in F.attempt.`,
    { cause: (plain as { error: unknown }).error },
  )
}
