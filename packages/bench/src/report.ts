import { readFileSync } from 'node:fs'
import { availableParallelism, cpus } from 'node:os'
import { comparisons, ratio } from './comparisons'
import type { Times } from './measure'
import { geometricMean } from './statistics'
import { libraries } from './workloads'

/** One workload's figures. */
export interface Row {
  readonly title: string
  readonly size: number
  readonly times: Times
  /** IO's time per operation at ten times the size, over that at the size itself. */
  readonly scaling: number
}

/** A Markdown table. */
export const table = (head: string[], rows: string[][]): string =>
  [head, head.map((_, i) => (i === 0 ? '---' : '--:')), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')

/** A count or a time, with no more digits than it deserves. */
export const figure = (value: number | undefined): string =>
  value === undefined ? '–' : value.toLocaleString('en-US', { maximumSignificantDigits: 3 })

/** A figure beside its target, marked if it is over. */
export const against = (value: number, target: number, shown: string = value.toFixed(2)): string =>
  `${shown} (${value <= target ? '' : '**misses** '}${target})`

/** The ratios, and the targets in brackets. */
export function summary(rows: ReadonlyArray<Row>): string {
  const line = (comparison: (typeof comparisons)[number]): string[] => {
    const ratios = rows.flatMap(({ title, times }) => {
      const value = ratio(comparison, times)
      return value === undefined ? [] : [{ title, value }]
    })
    const worst = ratios.toSorted((a, b) => b.value - a.value)[0]
    const mean = geometricMean(ratios.map(({ value }) => value))
    const cells = worst
      ? [against(mean, comparison.meanTarget), against(worst.value, comparison.worstTarget), worst.title]
      : []
    return [`${comparison.ours} over ${comparison.against}`, ...cells]
  }
  return table(['Time', 'Geometric mean (target)', 'Worst (target)', 'Worst workload'], comparisons.map(line))
}

/** Every time, in nanoseconds per operation. */
export const details = (rows: ReadonlyArray<Row>): string =>
  table(
    ['ns per operation', 'Size', ...libraries, 'IO at 10× size'],
    rows.map(({ title, size, times, scaling }) => [
      title,
      figure(size),
      ...libraries.map((library) => figure(times[library])),
      `${scaling.toFixed(1)}×`,
    ]),
  )

/** The hardware and the versions. */
export function environment(): string {
  const version = (name: string): string => {
    const manifest = readFileSync(new URL(`../../../node_modules/${name}/package.json`, import.meta.url), 'utf8')
    return `${name} ${(JSON.parse(manifest) as { version: string }).version}`
  }
  const peers = ['effect', 'fluture', 'fp-ts', 'rxjs'].map(version).join(', ')
  return `Node ${process.versions.node} on ${availableParallelism()} cores of ${cpus()[0]?.model.trim()}; ${peers}.`
}
