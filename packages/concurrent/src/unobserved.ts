import { running } from '@polyfx/monad'
import { releaseFrames } from './call-site'
import type { RunServices } from './supervisor'

let collected: FinalizationRegistry<() => void> | undefined

/**
 * Reports `error` once nothing is likely to observe it: when the run ends, or when `fiber` is garbage collected,
 * which is what a server that never ends relies on. Reporting at the failure itself would wrong a later `join`.
 * It is called as the fiber ends, and the report is made in that fiber's context. The result withdraws the report.
 */
export function reportUnlessObserved(fiber: object, error: unknown, run: RunServices): () => void {
  let stopListening: (() => void) | undefined = undefined
  const withdraw = (): void => {
    stopListening?.()
    collected?.unregister(withdraw)
  }
  const reportNow = (): void => {
    withdraw()
    run.runtime.reportError(error)
  }
  const report = running.fiber?.inContext(reportNow) ?? reportNow
  releaseFrames(error)
  if (typeof FinalizationRegistry === 'function') collected ??= new FinalizationRegistry((call) => call())
  collected?.register(fiber, report, withdraw)
  stopListening = run.onEnd(report)
  return withdraw
}
