import { clearInterval, setImmediate, setInterval, setTimeout } from 'node:timers'
import type { ConcurrentEffect } from '@polyfx/effect'
import { describe, guards, type Kind } from '@polyfx/functor'
import type { Outcome } from '@polyfx/monad-error'
import { watchReports } from '@polyfx/runtime'
import { onUncaught } from './fallback'
import { leave, leaveIfStalled } from './leave'
import { isReaderGone, onOutputError, pipeBunConsole, printFailure } from './output'
import { exitCodeOf, onStopSignal } from './signals'

/** After an uncaught error, a finalizer may be waiting for the very callback that threw, and nobody sends a signal. */
const CRASH_LIMIT_MS = 30_000

/** As for SIGPIPE, which Windows lacks. */
const CLOSED_PIPE_CODE = 141

/**
 * Runs `fa` as the whole program, keeps the process alive until it ends, and then exits: with `process.exitCode` (0
 * unless set) on success, and with 1 after printing a failure. A signal to stop, an uncaught error and a closed
 * output pipe each cancel it and wait for its finalizers; if one of those fails, the code is 1. A later signal exits
 * at once. Writes that are under way at the end get a short time to finish.
 */
export function runMain<F>(F: ConcurrentEffect<F>, fa: Kind<F, unknown>): void {
  if (typeof F?.runOutcome !== 'function') {
    throw new TypeError(`runMain: expected an instance such as IO as the first argument, but got ${describe(F)}`)
  }
  const main = new Main()
  pipeBunConsole()
  onStopSignal((signal) => main.onSignal(signal))
  onUncaught((error) => main.onCrash(error))
  onOutputError((error, isHandled) => main.onOutputError(error, isHandled))
  void F.runOutcome(guards(F).badEffect('runMain', fa) ?? fa, { signal: main.controller.signal }).then((outcome) =>
    // A write that failed the program has yet to tell its stream's listeners.
    setImmediate(() => main.onEnd(outcome)),
  )
}

/** What has happened to the process, in whatever order, and the exit code that follows from it. */
class Main {
  readonly controller = new AbortController()
  // Signal listeners do not keep Node alive, and nor does a program that waits for nothing but a cancel.
  private readonly keepAlive = setInterval(() => undefined, 2 ** 30)
  private signal: NodeJS.Signals | undefined = undefined
  private hasFailed = false
  private hasLostReader = false
  private hasEnded = false

  onSignal(signal: NodeJS.Signals): void {
    this.signal = signal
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
    leave()
    if (this.signal) leaveIfStalled()
  }

  private stop(): void {
    if (this.hasEnded) return this.setExitCode()
    // From here on, the failure of a finalizer cannot be the program's result, and is only reported.
    watchReports(() => {
      this.hasFailed = true
      if (this.hasEnded) this.setExitCode()
    })
    this.controller.abort()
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
