import type { LawResult } from './law'
import { printable } from './result'
import { classOf, judgeUses, type Verdicts } from './uses'

/**
 * The result of `checkLaws`.
 *
 * `console.log` and `toString` show it as text, with each failure in full.
 */
export interface LawReport {
  /** Whether every law held. */
  readonly ok: boolean
  /** One for each law, in order. */
  readonly results: ReadonlyArray<LawResult>
  /** The results that are not `ok`. */
  readonly failures: ReadonlyArray<LawResult>
  /**
   * What the instance can be used for, such as `'Resource'`. A use is listed only if all its laws were checked and
   * held.
   */
  readonly safeFor: ReadonlyArray<string>
  /** What the instance should not be used for, such as `'Queue'`, because a law that this needs has failed. */
  readonly unsafeFor: ReadonlyArray<string>
  toString(): string
}

function tally(results: ReadonlyArray<LawResult>): string {
  const classes = new Map<string, LawResult[]>()
  for (const result of results) {
    const className = classOf(result)
    classes.set(className, [...(classes.get(className) ?? []), result])
  }
  const lines = Array.from(classes, ([className, laws]) => {
    const held = laws.filter(({ ok }) => ok).length
    return `${held === laws.length ? '✓' : '✗'} ${className.padEnd(18)}${held} of ${laws.length}`
  })
  return lines.join('\n')
}

/** A few laws that were picked out by hand say too little of the instance for any words. */
function inWords({ safeFor, unsafeFor, unchecked, coversAUse }: Verdicts): string[] {
  const list = (title: string, uses: string[]): string[] =>
    uses.map((use, index) => `${(index === 0 ? title : '').padEnd(14)}${use}`)
  const lines = [...list('Safe for', safeFor), ...list('Not safe for', unsafeFor), ...list('Not checked', unchecked)]
  return coversAUse ? [lines.join('\n')] : []
}

/** The report of many laws: each failure in full, a line for each class, what the instance is safe for, and a count. */
export function lawReport(results: ReadonlyArray<LawResult>, seed: number): LawReport {
  const failures = results.filter(({ ok }) => !ok)
  const ok = failures.length === 0
  const verdicts = judgeUses(results)
  const count = ok ? `All ${results.length} laws hold` : `${failures.length} of ${results.length} laws failed`
  return printable({ ok, results, failures, safeFor: verdicts.safeFor, unsafeFor: verdicts.unsafeFor }, () =>
    [...failures, tally(results), ...inWords(verdicts), `${count} (seed ${seed}).`].join('\n\n'),
  )
}
