import { releaseFrames } from './call-site'
import type { Supervisor } from './supervisor'

let collected: FinalizationRegistry<() => void> | undefined

/**
 * Reports `error` once nothing is likely to observe it: when the run ends, or when `fiber` is garbage collected,
 * which is what a server that never ends relies on. Reporting at the failure itself would wrong a later `join`.
 * The result withdraws the report.
 */
export function reportUnlessObserved<F>(fiber: object, error: unknown, supervisor: Supervisor<F>): () => void {
  let stopListening: (() => void) | undefined = undefined
  const withdraw = (): void => {
    stopListening?.()
    collected?.unregister(withdraw)
  }
  const report = (): void => {
    withdraw()
    supervisor.runtime.reportError(error)
  }
  releaseFrames(error)
  if (typeof FinalizationRegistry === 'function') collected ??= new FinalizationRegistry((call) => call())
  collected?.register(fiber, report, withdraw)
  stopListening = supervisor.onEnd(report)
  return withdraw
}
