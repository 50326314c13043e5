import { clearInterval, setImmediate, setInterval, setTimeout } from 'node:timers'
import type { Outcome } from '@polyfx/monad-error'
import { currentFiber, type RunState, watchReports } from '@polyfx/runtime'
import { pipeConsole } from './console'
import { onForeignExit } from './exit'
import { FatalErrors } from './fatal-errors'
import { cancelOrphans } from './fibers'
import { lostWriteTest } from './files'
import { leave, leaveIfStalled, leaveNow } from './leave'
import { isOutputWaiting, isReaderGone } from './output'
import { printFailure } from './print-failure'
import { exitCodeOf } from './signals'
import { SlowShutdown } from './slow-shutdown'

/** After an uncaught error, a finalizer may be waiting for the very callback that threw, and nobody sends a signal. */
const CRASH_LIMIT_MS = 30_000

/** As for SIGPIPE, which Windows lacks. */
const CLOSED_PIPE_CODE = 141

/** A block that is cancelled reports an effect in its `finally`. That is advice, and no finalizer has failed. */
const isAdvice = (error: unknown): boolean =>
  error instanceof TypeError && /^[^\n]*: an effect bound in `finally` was not run/.test(error.message)

/** What has happened to the process, in whatever order, and the exit code that follows from it. */
export class Main {
  readonly controller = new AbortController()
  run: RunState<unknown> | undefined = undefined
  // Signal listeners do not keep Node alive, and nor does a program that waits for nothing but a cancel.
  private readonly keepAlive = setInterval(() => undefined, 2 ** 30)
  private signal: NodeJS.Signals | undefined = undefined
  private hasFailed = false
  private hasCrashed = false
  private hasLostReader = false
  private wasCutOff = false
  private hasEnded = false
  private isCutShort = false
  /** Set once the program's last step is over. From then on, only what it has left behind can run. */
  private isLostWrite: ((error: unknown) => boolean) | undefined = undefined
  private readonly shutdown: SlowShutdown
  private readonly fatal: FatalErrors

  constructor(
    private readonly graceMs: number,
    onError: ((error: unknown) => unknown) | undefined,
  ) {
    this.fatal = new FatalErrors(onError)
    this.shutdown = new SlowShutdown(
      graceMs,
      () => this.run,
      (error) => this.onGraceOver(error),
    )
  }

  onSignal(signal: NodeJS.Signals): void {
    this.signal = signal
    if (signal === 'SIGHUP') pipeConsole(true)
    if (this.hasEnded) leaveIfStalled()
    this.stop()
  }

  onUncaught(error: unknown, isRejection: boolean): void {
    // The host tells of a rejection in the last step only after that step.
    if (!this.isLostWrite || this.isLostWrite(error) || (isRejection && !this.hasEnded)) return this.onCrash(error)
    console.error('runMain: this error came after the program had ended, and does not change the exit code')
    printFailure(error)
  }

  onOutputError(error: unknown, isHandled: boolean): void {
    this.hasLostReader ||= isReaderGone(error)
    if (isHandled) return
    if (isReaderGone(error)) this.stop()
    else this.onCrash(error)
  }

  onOutcome(outcome: Outcome<unknown>): void {
    if (this.isCutShort) return outcome._tag === 'Failed' ? printFailure(outcome.error) : undefined
    // A stream that the last step made opens its file in a tick.
    process.nextTick(() => {
      this.isLostWrite = lostWriteTest()
      const code = process.exitCode ?? 0
      onForeignExit((asked) => this.overrule(asked, code, outcome))
    })
    // A write that failed the program has yet to tell its stream's listeners.
    setImmediate(() => this.onEnd(outcome))
  }

  /** Puts back the program's exit code when a leftover, such as a watchdog, calls `process.exit`. */
  private overrule(asked: number, code: number | string, outcome: Outcome<unknown>): void {
    // An exit that cuts the output short must not pass for a success.
    if (isOutputWaiting() && asked !== 0) return
    process.exitCode = code
    this.onEnd(outcome)
    this.setExitCode()
    if (asked === Number(process.exitCode)) return
    console.error(`runMain: process.exit(${asked}) came after the program had ended, and does not change the exit code`)
  }

  private onCrash(error: unknown): void {
    if (!this.hasCrashed && this.graceMs === Infinity) setTimeout(() => this.giveUp(), CRASH_LIMIT_MS).unref()
    this.hasFailed = true
    // A logger that itself throws later must not be handed that error, again and again.
    if (this.hasCrashed) printFailure(error)
    else this.fatal.tell(error)
    this.hasCrashed = true
    this.stop()
  }

  private onEnd(outcome: Outcome<unknown>): void {
    if (this.hasEnded) return
    this.hasEnded = true
    if (outcome._tag === 'Failed' && !(this.hasLostReader && isReaderGone(outcome.error))) {
      this.hasFailed = true
      this.fatal.tell(outcome.error)
    }
    this.wasCutOff = outcome._tag !== 'Completed' && this.hasLostReader
    this.setExitCode()
    clearInterval(this.keepAlive)
    this.failOnReports()
    if (this.run) cancelOrphans(this.run)
    leave(() => this.fatal.isLogging)
    if (this.signal) leaveIfStalled()
  }

  private stop(): void {
    if (this.hasEnded) return this.setExitCode()
    this.failOnReports()
    this.shutdown.begin()
    this.controller.abort()
  }

  private onGraceOver(error: Error): void {
    if (this.hasEnded) return
    this.hasFailed = this.hasEnded = this.isCutShort = true
    this.setExitCode()
    this.fatal.log(error)
    if (!this.fatal.hasLogger && 'cause' in error) printFailure(error.cause)
    leaveNow(this.fatal.logged())
  }

  /** After a cancel, the failure of a finalizer cannot be a result, and is only reported. */
  private failOnReports(): void {
    watchReports((error) => {
      const run = currentFiber()?.runState
      const isOfLeftoverRun = this.hasEnded && run && this.run && run !== this.run
      if (isAdvice(error) || isOfLeftoverRun) return
      this.hasFailed = true
      if (this.hasEnded) this.setExitCode()
    })
  }

  private giveUp(): void {
    if (this.hasEnded) return
    console.error(`runMain: the finalizers had not finished ${CRASH_LIMIT_MS / 1000} s after an uncaught error`)
    this.onEnd({ _tag: 'Cancelled' })
  }

  private setExitCode(): void {
    if (this.hasFailed) process.exitCode = 1
    else if (this.signal) process.exitCode = exitCodeOf(this.signal)
    else if (this.wasCutOff) process.exitCode = CLOSED_PIPE_CODE
  }
}
