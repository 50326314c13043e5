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
   * A signal, such as `'SIGUSR2'`, on which the process prints to stderr what each of its fibers waits on.
   *
   * Send it with `kill -USR2 <pid>`. The process goes on, and the dump covers every run in it. Any signal that can be
   * handled will do, except SIGINT and SIGTERM. nodemon restarts with SIGUSR2, so there take SIGQUIT.
   */
  readonly dumpOn?: `SIG${string}` | undefined
  /**
   * How many milliseconds the finalizers may take, counted from the cancel.
   *
   * After that, the process prints what each fiber waits on, and exits with 1 within a second. Choose a little less
   * than your supervisor allows, as its SIGKILL tells you nothing.
   *
   * - By default there is no limit, and that dump is printed once, after ten seconds.
   * - After an uncaught error the default is 30 seconds, since a finalizer may be waiting for the callback that threw.
   * - A program that fails by itself is not cancelled, and so has no limit. If a release holds up its failure for ten
   *   seconds, that failure and the dump are printed.
   */
  readonly graceMs?: number | undefined
  /**
   * Gets a fatal error in place of stderr, so that you can hand it to a logger.
   *
   * That is the program's failure, or the first uncaught error. When `graceMs` is over, it is a `TimeoutError` with a
   * `dump`, which is printed too, and whose `cause` is any failure that a release held up. Errors that do not end the
   * process go to the interpreter's `reportError` instead.
   *
   * It may return a Promise or an effect, which has five seconds, or one second once `graceMs` is over. If it fails or
   * takes longer, the error is printed after all.
   */
  readonly onError?: ((error: unknown) => unknown) | undefined
}

const RULES = { graceMs: /* @__PURE__ */ optional(duration), onError: /* @__PURE__ */ optional(callback) }

/**
 * Runs an effect as the whole process, and turns Ctrl-C or SIGTERM into a cancel, so that its finalizers run.
 *
 * Call it once, as the last line of your entry file. The process stays alive until the program ends, even if that only
 * waits on `F.never`, and then exits.
 *
 * | Event                                           | What happens                       | Exit code                 |
 * | ----------------------------------------------- | ---------------------------------- | ------------------------- |
 * | success                                         | the result is dropped              | 0, or `process.exitCode`  |
 * | failure                                         | it is printed, with its causes     | 1                         |
 * | SIGINT (Ctrl-C), SIGTERM                        | a cancel                           | 130, 143                  |
 * | SIGHUP, SIGQUIT, SIGUSR2, SIGBREAK †            | a cancel                           | 128 + the signal's number |
 * | an uncaught error or rejection †                | it is printed; a cancel            | 1                         |
 * | the output's reader leaves, as `head` does †    | a cancel, with no message          | 141                       |
 * | the output fails, as on a full disk †           | the error is printed; a cancel     | 1                         |
 * | a finalizer fails after any of these cancels    | it is reported; the others run     | 1                         |
 * | the finalizers outlast `graceMs`                | what each waits on is printed      | 1                         |
 * | a second signal                                 | an exit without waiting            | 128 + the signal's number |
 *
 * † Unless you listen for it yourself, on `process` or for the stream's `'error'`. So SIGHUP can still mean "reload".
 *
 * - Signals within half a second of the first count as one, since `timeout` and `npm run` often send two. A SIGHUP
 *   never counts as a second signal.
 * - `process.exit` runs no finalizer. Set `process.exitCode`, and let the program end.
 * - Only SIGKILL ends a process that a plain JavaScript loop blocks. Move such work to a `WorkerPool`.
 * - An effect in the `finally` of a cancelled block is reported, but does not change the exit code.
 * - A bad `F` or a bad option throws at once. An `fa` that is no effect is a failure.
 * - On Bun and Deno, if the output is a pipe, it sends `console.log` and the like through `process.stdout` and
 *   `process.stderr`, to learn when the reader leaves.
 *
 * **After the program has ended,** the process exits as soon as nothing is left to do. Otherwise:
 *
 * - A timer, a socket or a server gets one second.
 * - Fibers left from `F.fork` are cancelled, and their finalizers have only that second. If clean-up must finish, use
 *   `Resource.background` or a `Scope`.
 * - Work on a file gets up to five seconds on Node, and then a warning is printed. On Bun it gets one second.
 * - Output waits for its reader as long as that takes, but after a signal only until it has stalled for a second.
 *
 * In that time, the exit code becomes 1 if such a finalizer fails, or if a write to a file or to the output fails and
 * nothing handles that. A callback can also set `process.exitCode`. Any other throw or rejection is only printed. A
 * `process.exit`, as from a watchdog, prints a note and does not change the code, unless output is still waiting.
 *
 * @example
 * ```ts
 * import { IO } from 'polyfx/io'
 * import { runMain } from 'polyfx/node'
 *
 * const program = IO.fx(function* ($) {
 *   yield* $.guarantee(IO.later(() => console.log('connections closed'))) // Runs after Ctrl-C too.
 *   yield* $(IO.sleep(10)) // A server would wait on IO.never, until a signal comes.
 * })
 *
 * runMain(IO, program, { graceMs: 20_000 }) // => connections closed
 * ```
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
