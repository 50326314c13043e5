import { clearInterval, setInterval, setTimeout } from 'node:timers'
import type { Outcome } from '@polyfx/monad-error'
import { type Shared, watchReports } from '@polyfx/runtime'
import { pipeConsole } from './console'
import { cancelOrphans } from './fibers'
import { leave, leaveIfStalled } from './leave'
import { isReaderGone, printFailure } from './output'
import { exitCodeOf } from './signals'

/** After an uncaught error, a finalizer may be waiting for the very callback that threw, and nobody sends a signal. */
const CRASH_LIMIT_MS = 30_000

/** As for SIGPIPE, which Windows lacks. */
const CLOSED_PIPE_CODE = 141

/** What has happened to the process, in whatever order, and the exit code that follows from it. */
export class Main {
  readonly controller = new AbortController()
  run: Shared<unknown> | undefined = undefined
  // Signal listeners do not keep Node alive, and nor does a program that waits for nothing but a cancel.
  private readonly keepAlive = setInterval(() => undefined, 2 ** 30)
  private signal: NodeJS.Signals | undefined = undefined
  private hasFailed = false
  private hasLostReader = false
  private hasEnded = false

  onSignal(signal: NodeJS.Signals): void {
    this.signal = signal
    if (signal === 'SIGHUP') pipeConsole(true)
    if (this.hasEnded) leaveIfStalled()
    this.stop()
  }

  onCrash(error: unknown): void {
    printFailure(error)
    if (!this.hasFailed) setTimeout(() => this.giveUp(), CRASH_LIMIT_MS).unref()
    this.hasFailed = true
    this.stop()
  }

  onOutputError(error: unknown, isHandled: boolean): void {
    this.hasLostReader ||= isReaderGone(error)
    if (isHandled) return
    if (isReaderGone(error)) this.stop()
    else this.onCrash(error)
  }

  onEnd(outcome: Outcome<unknown>): void {
    if (this.hasEnded) return
    this.hasEnded = true
    if (outcome._tag === 'Failed' && !(this.hasLostReader && isReaderGone(outcome.error))) {
      this.hasFailed = true
      printFailure(outcome.error)
    }
    if (outcome._tag !== 'Completed' && this.hasLostReader) process.exitCode = CLOSED_PIPE_CODE
    this.setExitCode()
    clearInterval(this.keepAlive)
    this.failOnReports()
    if (this.run) cancelOrphans(this.run)
    leave()
    if (this.signal) leaveIfStalled()
  }

  private stop(): void {
    if (this.hasEnded) return this.setExitCode()
    this.failOnReports()
    this.controller.abort()
  }

  /** After a cancel, the failure of a finalizer cannot be a result, and is only reported. */
  private failOnReports(): void {
    watchReports(() => {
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
  }
}
