import type { CursorContext } from './cursor'

/** How long a Node or web stream may take to close, by default. */
export const DEFAULT_GRACE_MS = 5000

type Limit = Pick<CursorContext, 'runtime' | 'graceMs'>

/** Reports that a stream has not closed after `graceMs`, and calls `giveUp`. The result calls that off. */
export function startGrace({ runtime, graceMs }: Limit, giveUp: () => void): () => void {
  if (graceMs === Infinity) return () => undefined
  return runtime.setTimer(graceMs, () => {
    giveUp()
    const message = `Stream.from: the source did not close within ${graceMs} ms. To wait longer, set graceMs.`
    runtime.reportError(new Error(message))
  })
}

/** Waits for `closing`, but for `graceMs` at most. If it fails after that, the error is reported. */
export function withinGrace(context: Limit, closing: Promise<void>): Promise<void> {
  return new Promise((resolve, reject) => {
    let fail: (error: unknown) => void = reject
    const stop = startGrace(context, () => ((fail = context.runtime.reportError), resolve()))
    closing.finally(stop).then(resolve, (error: unknown) => fail(error))
  })
}
