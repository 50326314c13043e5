import { running } from '@polyfx/monad'
import { releaseFrames } from './release-frames'
import type { RunServices } from './supervisor'

/** A fiber that is collected within this many full collections of its failure is reported in its own context. */
const COLLECTIONS = 3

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
  releaseFrames(error)
  if (typeof FinalizationRegistry === 'function') collected ??= new FinalizationRegistry((call) => call())
  const inContext = running.fiber?.bindContext(reportNow) ?? reportNow
  const report = weakly(inContext, reportNow)
  keep(inContext, COLLECTIONS, withdraw)
  collected?.register(fiber, report, withdraw)
  stopListening = run.onEnd(report)
  // Whoever holds the fiber holds its context too.
  return Object.assign(withdraw.bind(undefined), { inContext })
}

/** The fiber's context may lead back to `fiber`, which would then never be collected. So the report holds it weakly. */
function weakly(report: () => void, otherwise: () => void): () => void {
  if (!collected) return report
  const ref = new WeakRef(report)
  return () => (ref.deref() ?? otherwise)()
}

/** Keeps `value` alive through so many garbage collections, or until `token` is unregistered. */
function keep(value: object, collections: number, token: object): void {
  if (collections > 0) collected?.register({}, () => keep(value, collections - 1, token), token)
}
