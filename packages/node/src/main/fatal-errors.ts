import { expected, isThenable, uriOf } from '@polyfx/kernel'
import { printFailure } from './print-failure'

/** Where the errors that end the process go: to the user's `onError`, or else to stderr. None is lost on the way. */
export class FatalErrors {
  /** Those whose `onError` has given a Promise that has not settled. */
  private readonly pending = new Map<Promise<void>, unknown>()

  constructor(private readonly onError: ((error: unknown) => unknown) | undefined) {}

  get hasLogger(): boolean {
    return this.onError !== undefined
  }

  get isLogging(): boolean {
    return this.pending.size > 0
  }

  tell(error: unknown): void {
    if (this.onError) this.log(error)
    else printFailure(error)
  }

  /** Like `tell`, for an error that has been printed already. */
  log(error: unknown): void {
    const { onError, pending } = this
    const printBoth = (loggerError: unknown): void => [error, loggerError].forEach(printFailure)
    try {
      const result = onError?.(error)
      if (uriOf(result) !== undefined) throw expected("runMain's onError", 'a Promise, or an effect of its F', result)
      if (!isThenable(result)) return
      const logged: Promise<void> = Promise.resolve(result)
        .then(() => undefined, printBoth)
        .finally(() => pending.delete(logged))
      if (pending.size === 0) process.once('exit', () => this.printPending())
      pending.set(logged, error)
    } catch (loggerError) {
      printBoth(loggerError)
    }
  }

  /** Resolves when the logger has done. */
  logged(): Promise<unknown> {
    return Promise.all(this.pending.keys())
  }

  private printPending(): void {
    this.pending.forEach(printFailure)
    this.pending.clear()
  }
}
