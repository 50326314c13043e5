import { readFileSync } from 'node:fs'
import { availableParallelism, cpus } from 'node:os'
import { comparisons, ratio } from './comparisons'
import type { Times } from './measure'
import { geometricMean } from './statistics'
import { libraries, type Suite } from './workloads'

/** One workload's figures. */
export interface Row {
  readonly title: string
  readonly times: Times
  /** IO's time per operation at ten times the size, over that at the size itself. */
  readonly scaling: number | undefined
}

/** A Markdown table. */
export const table = (head: string[], rows: string[][]): string =>
  [head, head.map((_, i) => (i === 0 ? '---' : '--:')), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')

/** A count or a time, with no more digits than it deserves. */
export const figure = (value: number | undefined): string =>
  value === undefined ? '–' : value.toLocaleString('en-US', { maximumSignificantDigits: 3 })

/** The geometric mean and the worst of each comparison of a suite. */
export function summary(suite: Suite, rows: ReadonlyArray<Row>): string {
  const lines = comparisons[suite].flatMap((comparison) => {
    const ratios = rows.flatMap(({ title, times }) => {
      const value = ratio(comparison, times)
      return value === undefined ? [] : [{ title, value }]
    })
    const worst = ratios.toSorted((a, b) => b.value - a.value)[0]
    if (!worst) return []
    const mean = geometricMean(ratios.map(({ value }) => value))
    const name = `${comparison.ours} over ${comparison.against}`
    return [[name, String(ratios.length), mean.toFixed(2), worst.value.toFixed(2), worst.title]]
  })
  return table(['Time', 'Workloads', 'Geometric mean', 'Worst', 'Worst workload'], lines)
}

/** Every time of a suite, in nanoseconds per operation. */
export function details(suite: Suite, rows: ReadonlyArray<Row>): string {
  const [main] = comparisons[suite]
  const timed = libraries.filter((library) => rows.some(({ times }) => library in times))
  const scaled = rows.some(({ scaling }) => scaling !== undefined)
  return table(
    ['ns per operation', ...timed, `${main.ours} over ${main.against}`, ...(scaled ? ['IO at 10× size'] : [])],
    rows.map(({ title, times, scaling }) => [
      title,
      ...timed.map((library) => figure(times[library])),
      ratio(main, times)?.toFixed(2) ?? '–',
      ...(scaled ? [`${scaling?.toFixed(1)}×`] : []),
    ]),
  )
}

/** The hardware and the versions. `inStore` says that the programs ran inside an `AsyncLocalStorage` store. */
export function environment(inStore: boolean = false): string {
  const version = (name: string): string => {
    const manifest = readFileSync(new URL(`../../../node_modules/${name}/package.json`, import.meta.url), 'utf8')
    return `${name} ${(JSON.parse(manifest) as { version: string }).version}`
  }
  const peers = ['effect', 'fluture', 'fp-ts', 'rxjs'].map(version).join(', ')
  const store = inStore ? ', inside an `AsyncLocalStorage` store,' : ''
  return `Node ${process.versions.node}${store} on ${availableParallelism()} cores of ${cpus()[0]?.model.trim()}; ${peers}.`
}
