import { constants } from 'node:os'
import { inspect, types } from 'node:util'
import type { ConcurrentEffect } from '@polyfx/effect'
import { describe, guards, type Kind } from '@polyfx/functor'

const SIGNALS = ['SIGINT', 'SIGTERM'] as const

type Signal = (typeof SIGNALS)[number]

/** A terminal sends Ctrl-C to each process in the group, and `npm run` passes its own on. Nobody types this fast. */
const ECHO_MS = 100

/**
 * Runs `fa` as the whole program, keeps the process alive until it ends, and then exits: with `process.exitCode` (0
 * unless set) on success, and with 1 after printing a failure. SIGINT and SIGTERM cancel it, wait for its
 * finalizers, and exit with 130 and 143. A second signal exits at once.
 */
export function runMain<F>(F: ConcurrentEffect<F>, fa: Kind<F, unknown>): void {
  if (typeof F?.runOutcome !== 'function') {
    throw new TypeError(`runMain: expected an instance such as IO as the first argument, but got ${describe(F)}`)
  }
  const controller = new AbortController()
  let first: { signal: Signal; at: number } | undefined

  const onSignal = (signal: Signal): void => {
    const at = performance.now()
    if (!first) {
      first = { signal, at }
      return controller.abort()
    }
    const isEcho = signal === 'SIGINT' && first.signal === signal && at - first.at < ECHO_MS && hasTerminal()
    if (!isEcho) process.exit(exitCodeOf(signal))
  }
  for (const signal of SIGNALS) process.on(signal, () => onSignal(signal))
  // Signal listeners do not keep Node alive, and nor does a program that waits for nothing but a cancel.
  setInterval(() => undefined, 2 ** 30)

  void F.runOutcome(guards(F).badEffect('runMain', fa) ?? fa, { signal: controller.signal }).then(async (outcome) => {
    try {
      if (outcome._tag === 'Failed') process.exitCode = 1
      if (first) process.exitCode = exitCodeOf(first.signal)
      if (outcome._tag === 'Failed') console.error(show(outcome.error))
      await Promise.all([flush(process.stdout), flush(process.stderr)])
    } finally {
      process.exit()
    }
  })
}

const exitCodeOf = (signal: Signal): number => 128 + constants.signals[signal]

const hasTerminal = (): boolean => process.stdout.isTTY || process.stderr.isTTY

function show(error: unknown): string {
  // Deeper than the default, which cuts off a chain of causes after the second.
  const shown = inspect(error, { depth: 10, colors: process.stderr.isTTY && process.stderr.hasColors() })
  return types.isNativeError(error) || error instanceof Error ? shown : `The program failed with: ${shown}`
}

/** `process.exit` drops what a pipe has not taken yet. */
function flush(stream: NodeJS.WriteStream): Promise<void> {
  return new Promise((resolve) => {
    if (stream.writableLength === 0) return resolve()
    // A reader that has gone away, as `head` does, must not turn the exit into a crash.
    stream.on('error', () => resolve())
    stream.write('', () => resolve())
  })
}
