import type { ConcurrentEffect } from '@polyfx/effect'
import type { Kind } from '@polyfx/functor'
import type { Outcome } from '@polyfx/monad-error'
import { dumpRun, type FiberDump, type RunState } from '@polyfx/runtime'
import { StuckError } from '../errors'
import { runAnswer, type Scenario, scenarioOf } from '../scenario'
import { realTurn } from '../scheduler'
import { type MakeInterpreter, TestRun } from '../simulate'
import { VirtualClock } from '../virtual-clock'
import { runtimeOn, type VirtualRuntime } from '../virtual-runtime'
import type { Plan } from './deviation'
import { type Faulty, makeFaulty } from './faulty'
import { GuidedScheduler, type SchedulerObserver, type ScheduledRun } from './guided-scheduler'
import { realWork, turnUntil } from './host'
import { type CallObserver, Injector } from './injector'
import type { VerifyOptions } from './options'
import { type ChoicePoint, Path } from './path'
import { holds } from './verdict'

/**
 * The second argument of the set-up of `verify`.
 *
 * It has the members of the runtime too, so a set-up that was written for `cancelEverywhere` fits as it is.
 */
export interface VerifyContext extends VirtualRuntime {
  /** Lets the calls of a service go wrong. Give the program what it returns. */
  readonly faulty: Faulty
  /** The virtual runtime of this run. */
  readonly runtime: VirtualRuntime
}

/**
 * Makes a fresh {@link Scenario} for each run of `verify`.
 *
 * If it returns an effect of one, that effect runs first, with no deviation.
 *
 * It must do the same each time. Make all state inside it, and use `F.random`, `F.now` and `F.sleep` in place of
 * `Math.random`, random ids, `Date` and `setTimeout`. `verify` rejects if a run differs when it is repeated, if it
 * starts a real timer or I/O on Node, or if it waits for a Promise that takes real time. It cannot notice `Date`,
 * chance that seldom changes anything, or a slow reply on a socket that was open already.
 */
export type VerifySetup<F, A> = (
  F: ConcurrentEffect<F>,
  context: VerifyContext,
) => Scenario<F, A> | Kind<F, Scenario<F, A>>

/** What `verify` was called with. */
export interface Subject<F> {
  readonly make: MakeInterpreter<F>
  readonly setup: (F: ConcurrentEffect<F>, context: VerifyContext) => unknown
  readonly options: VerifyOptions
  /** Has the stack of the call. */
  readonly site: Error
  /** How many more runs may spend real time to see whether a Promise settles. */
  patience: number
}

/** What is wrong with a run. */
export type Failure =
  | { readonly kind: 'false'; readonly invariant: unknown; readonly answer: unknown }
  | { readonly kind: 'threw' | 'reported'; readonly error: unknown }
  | { readonly kind: 'stuck'; readonly error: StuckError; readonly fibers: FiberDump | undefined }

/** Is told all that happens in a run. */
export interface RunObserver extends CallObserver {
  readonly scheduler?: SchedulerObserver
  /** Gives the instance for the set-up. */
  begins<F>(F: ConcurrentEffect<F>, clock: VirtualClock, path: Path): ConcurrentEffect<F>
  started?(program: RunState<unknown> | undefined): void
  ends(outcome: Outcome<unknown>): void
}

/** Enough for a poll every 100 ms while a call is an hour late. An endless run is told within a test's time limit. */
const MAX_STEPS = 5_000_000

const PATIENCE_MS = 40

/** One run of the program, by one plan. */
export class Run<F> implements ScheduledRun {
  readonly path: Path
  readonly injector: Injector
  failure: Failure | undefined = undefined
  /** The kind of a real timer or of I/O that began while it ran. Other code in the process may have begun it. */
  realWork: string | undefined = undefined
  /** Whether real time has ended one of its waits. */
  wasWoken = false
  /** How the program ended, if it did. */
  outcome: Outcome<unknown> | undefined = undefined
  private hasWaited = false
  private readonly clock = new VirtualClock()
  private readonly scheduler: GuidedScheduler
  private readonly runtime: VirtualRuntime
  private readonly realWorkBefore = realWork()
  private program: TestRun<F, unknown> | undefined = undefined
  private mayCancel: boolean

  /** @param points Gets the choice points that follow the plan's last deviation. */
  constructor(
    private readonly subject: Subject<F>,
    readonly plan: Plan,
    private readonly observer?: RunObserver,
    points?: ChoicePoint[],
  ) {
    this.path = new Path(plan, points)
    this.injector = new Injector(this.path, observer)
    this.mayCancel = subject.options.cancel !== false
    this.scheduler = new GuidedScheduler(this.clock, this.path, this, observer?.scheduler)
    const { seed, now, maxSteps = MAX_STEPS } = subject.options
    // Frames are slow to add, and nobody reads those of a run that passes.
    const traces = observer?.wantsLines === true
    this.runtime = Object.assign(runtimeOn(this.clock, this.scheduler, { seed, now, maxSteps }), { traces })
  }

  get canCancel(): boolean {
    return this.mayCancel && !this.program?.outcome
  }

  cancel(): void {
    this.mayCancel = false
    this.program?.cancel()
  }

  onIdle(): void {
    if (this.realWork) return
    const now = realWork()
    if (now.length <= this.realWorkBefore.length) return
    const count = (all: string[], kind: string): number => all.filter((other) => other === kind).length
    this.realWork = now.find((kind) => count(now, kind) > count(this.realWorkBefore, kind))
  }

  /** A socket that was open already, or a timer that holds no process, shows only by answering. */
  onHostWait(hasWoken: () => boolean): Promise<void> | undefined {
    if (this.subject.patience === 0 || this.hasWaited || !this.path.isOpen) return undefined
    return realTurn().then(async () => {
      if (hasWoken()) return
      this.hasWaited = true
      this.subject.patience--
      this.wasWoken = await turnUntil(hasWoken, PATIENCE_MS)
    })
  }

  /** Runs it, and sets `failure` if it goes wrong. Rejects if the set-up is at fault. */
  async execute(): Promise<this> {
    const { runtime, injector, observer, subject } = this
    const made = subject.make(runtime)
    const F = observer?.begins(made, this.clock, this.path) ?? made
    const context: VerifyContext = { runtime, faulty: makeFaulty(F, injector), ...runtime }
    const { program, invariant } = await scenarioOf<F, unknown>('verify', made, runtime, subject.setup(F, context))
    const outcome = (this.outcome = await this.drive(made, program))
    if (outcome) this.failure = this.reported() ?? (await this.judge(made, invariant, outcome)) ?? this.reported()
    if (injector.misuse) throw injector.misuse
    return this
  }

  /** Gives the program's outcome, once what is late has landed too, or else sets `failure`. */
  private async drive(F: ConcurrentEffect<F>, fa: Kind<F, unknown>): Promise<Outcome<unknown> | undefined> {
    const { runtime, injector, path } = this
    path.isOpen = true
    const isCancelled = this.plan.some(({ choice }) => choice === 'cancel')
    const program = (this.program = new TestRun(F, runtime, fa, isCancelled))
    this.scheduler.started(program.run?.main)
    this.observer?.started?.(program.run)
    try {
      await runtime.runUntil(() => program.outcome !== undefined)
      if (!program.outcome) throw new StuckError('blocked', 'Every fiber waits, and nothing is left to wake one.')
      this.observer?.ends(program.outcome)
      await runtime.advance(0)
      while (injector.late > 0 && (await runtime.runUntil(() => injector.late === 0))) await runtime.advance(0)
      return program.outcome
    } catch (error) {
      if (!(error instanceof StuckError)) throw error
      this.failure = { kind: 'stuck', error, fibers: program.run && dumpRun(program.run) }
      return undefined
    } finally {
      path.isOpen = false
    }
  }

  private async judge(
    F: ConcurrentEffect<F>,
    invariant: Scenario<F, unknown>['invariant'],
    outcome: Outcome<unknown>,
  ): Promise<Failure | undefined> {
    let answer: unknown
    try {
      answer = await runAnswer(F, this.runtime, invariant(outcome))
    } catch (error) {
      return { kind: 'threw', error }
    }
    return holds(F, answer) ? undefined : { kind: 'false', invariant, answer }
  }

  private reported(): Failure | undefined {
    const { reported } = this.runtime
    const index = reported.findIndex((error) => !this.injector.hasInjected(error))
    return index < 0 ? undefined : { kind: 'reported', error: reported[index] }
  }
}
