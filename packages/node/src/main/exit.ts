let isExpected = false

/** Ends the process by `runMain`'s own decision. */
export function exit(code?: number): void {
  isExpected = true
  if (code === undefined) process.exit()
  else process.exit(code)
}

/** From now on, calls `handle` if other code calls `process.exit`. It can still change `process.exitCode`. */
export function onForeignExit(handle: (code: number) => void): void {
  process.once('beforeExit', () => (isExpected = true))
  // First, so that the user's own listeners keep the last word.
  process.prependListener('exit', (code) => isExpected || handle(code))
}
