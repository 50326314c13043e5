import type { ConcurrentEffect } from '@polyfx/effect'
import { guards, type Kind } from '@polyfx/functor'
import { callback, duration, expected, openOptionsError, optional, throwIf } from '@polyfx/kernel'
import { currentFiber } from '@polyfx/runtime'
import { pipeConsole } from './console'
import { onUncaught } from './fallback'
import { dumpProcess, requireDumpSignal } from './fibers'
import { Main } from './main'
import { letGoOfDeadTerminals, onOutputError } from './output'
import { onStopSignal } from './signals'

/** The options of `runMain`. */
export interface RunMainOptions {
  /**
   * A signal, such as `'SIGUSR2'`, on which the process prints what each fiber of every run waits on to stderr, and
   * goes on.
   */
  readonly dumpOn?: `SIG${string}` | undefined
  /**
   * How long the finalizers may take after a signal, an uncaught error or a closed pipe. Then the process prints what
   * each fiber waits on, and exits with 1. With no limit, which is the default, it prints that once after ten seconds.
   */
  readonly graceMs?: number | undefined
  /**
   * Gets a fatal error in place of stderr: the program's failure, the first uncaught error, or a `TimeoutError` when
   * `graceMs` is over, with the `dump`, and as its `cause` a failure that a release held up. A Promise or an effect
   * that it gives has up to five seconds, and one second after `graceMs`. If it throws, rejects or has not settled by
   * then, the error is printed after all.
   */
  readonly onError?: ((error: unknown) => unknown) | undefined
}

const RULES = { graceMs: /* @__PURE__ */ optional(duration), onError: /* @__PURE__ */ optional(callback) }

/**
 * Runs `fa` as the whole program, keeps the process alive until it ends, and then exits: with `process.exitCode` (0
 * unless set) on success, and with 1 after printing a failure. A signal to stop, an uncaught error and a closed
 * output pipe each cancel it and wait for its finalizers; if one of those fails, the code is 1. A later signal exits
 * at once. At the end, fibers that are left are cancelled, and they and any writes get a short time to finish.
 * A failed finalizer or write then gives 1, but a throw or a `process.exit` in a leftover callback changes no code.
 */
export function runMain<F>(F: ConcurrentEffect<F>, fa: Kind<F, unknown>, options?: RunMainOptions): void {
  if (typeof F?.runOutcome !== 'function') throw expected('runMain', 'an instance such as IO as the first argument', F)
  if (options !== undefined) throwIf(openOptionsError('runMain', options, RULES, "options like { dumpOn: 'SIGUSR2' }"))
  if (options?.dumpOn !== undefined) requireDumpSignal(options.dumpOn)
  const { graceMs = Infinity, onError } = options ?? {}
  const running = (result: unknown): unknown => (F.isEffect(result) ? F.runPromise(result as Kind<F, unknown>) : result)
  const main = new Main(graceMs, onError && ((error) => running(onError(error))))
  if (options?.dumpOn) process.on(options.dumpOn, () => console.error(dumpProcess(main.run)))
  pipeConsole()
  letGoOfDeadTerminals()
  onStopSignal((signal) => main.onSignal(signal))
  onUncaught((error, isRejection) => main.onUncaught(error, isRejection))
  onOutputError((error, isHandled) => main.onOutputError(error, isHandled))
  const checked = guards(F).badEffect('runMain', fa) ?? fa
  const program = F.defer(() => {
    main.run = currentFiber()?.runState
    return checked
  })
  void F.runOutcome(program, { signal: main.controller.signal }).then((outcome) => main.onOutcome(outcome))
}
