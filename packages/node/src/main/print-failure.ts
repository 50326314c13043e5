import { inspect, types } from 'node:util'

/** Prints a failure with all its causes. */
export function printFailure(error: unknown): void {
  try {
    // Deeper than the default, which cuts off a chain of causes after the second.
    const shown = inspect(error, { depth: 10, colors: process.stderr.isTTY && process.stderr.hasColors() })
    console.error(types.isNativeError(error) || error instanceof Error ? shown : `The program failed with: ${shown}`)
  } catch {
    console.error('The program failed with a value that cannot be printed')
  }
}
