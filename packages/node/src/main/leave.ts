import { setTimeout } from 'node:timers'
import { exit } from './exit'
import { isUsingFile } from './files'
import { flushOutput, onStall } from './output'

/** How long whatever is still open may go on. No host tells a write under way from a forgotten timer or server. */
const GRACE_MS = 1000

/** How many such periods there are while a file is seen to be in use, or a fatal error is being logged. */
const FILE_GRACES = 5

/**
 * Ends the process once its program has ended. With nothing else open, it exits by itself as the last write is done.
 * Otherwise it is cut short after a grace, and then waits only for the readers of its output.
 */
export function leave(isLogging: () => boolean): void {
  // A prompt leaves stdin open, and its user should not have to sit out the grace.
  setTimeout(() => process.stdin.unref?.(), 20).unref()
  const after = (graces: number): void => {
    const isBusy = isUsingFile()
    if ((isBusy || isLogging()) && graces < FILE_GRACES) return void setTimeout(after, GRACE_MS, graces + 1).unref()
    if (isBusy) console.error(`runMain: a file was still in use ${graces} s after the program ended`)
    void flushOutput().then(() => exit())
  }
  setTimeout(after, GRACE_MS, 1).unref()
}

/** Exits once `lastWords` has settled and the output has been taken, and after one grace at the latest. */
export function leaveNow(lastWords: Promise<unknown>): void {
  setTimeout(exit, GRACE_MS)
  void lastWords.then(flushOutput).then(() => exit())
}

/** Exits as soon as a whole grace passes in which the output waits for a reader that takes none of it. */
export function leaveIfStalled(): void {
  // Bun does not tell whether any output waits.
  if (process.versions.bun) setTimeout(exit, GRACE_MS).unref()
  else onStall(GRACE_MS, exit)
}
