import type { Counterexample, LawResult, Settings } from './law'

/** What came of checking some laws. `console.log` and `toString` lay it out. */
export interface LawReport {
  /** Whether every law held. */
  readonly ok: boolean
  /** One for each law, in order. */
  readonly results: ReadonlyArray<LawResult>
  /** The results that are not `ok`. */
  readonly failures: ReadonlyArray<LawResult>
  toString(): string
}

/** A runaway instance can log without end, and the start says enough. */
const LONGEST_LINE = 1000

/** Gives `data` a text, for `String` and for Node's console, that equality and JSON take no notice of. */
function printable<T extends object>(data: T, text: () => string): T {
  return Object.defineProperties(data, {
    toString: { value: text },
    [Symbol.for('nodejs.util.inspect.custom')]: { value: text },
  })
}

function row(label: string, text: string): string[] {
  return text.split('\n').map((line, index) => {
    const clipped = line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line
    return `    ${(index === 0 ? label : '').padEnd(8)}${clipped}`
  })
}

function explain({ equation, inputs, cancelledAt, left, right }: Counterexample, settings: Settings): string[] {
  const bindings = Object.entries(inputs).map(([name, code]) => `${name} = ${code}`)
  return [
    ...row('law', equation),
    ...(bindings.length > 0 ? row('with', bindings.join('\n')) : []),
    ...(cancelledAt === undefined ? [] : row('when', `cancelled at ${cancelledAt} ms`)),
    ...row('left', left),
    ...row('right', right),
    ...row('replay', `{ seed: ${settings.seed}, runs: ${settings.runs}, size: ${settings.size} }`),
  ]
}

/** The result of one law. */
export function lawResult(
  name: string,
  settings: Settings,
  runs: number,
  counterexample: Counterexample | undefined,
): LawResult {
  return printable({ name, ok: !counterexample, runs, counterexample }, () =>
    counterexample ? [`✗ ${name}`, ...explain(counterexample, settings)].join('\n') : `✓ ${name}`,
  )
}

function tally(results: ReadonlyArray<LawResult>): string {
  const classes = new Map<string, LawResult[]>()
  for (const result of results) {
    const className = result.name.split(':')[0] as string
    classes.set(className, [...(classes.get(className) ?? []), result])
  }
  const lines = Array.from(classes, ([className, laws]) => {
    const held = laws.filter(({ ok }) => ok).length
    return `${held === laws.length ? '✓' : '✗'} ${className.padEnd(18)}${held} of ${laws.length}`
  })
  return lines.join('\n')
}

/** The report of many laws: each failure in full, a line for each class, and the verdict. */
export function lawReport(results: ReadonlyArray<LawResult>, seed: number): LawReport {
  const failures = results.filter(({ ok }) => !ok)
  const ok = failures.length === 0
  const verdict = ok ? `All ${results.length} laws hold` : `${failures.length} of ${results.length} laws failed`
  return printable({ ok, results, failures }, () =>
    [...failures, tally(results), `${verdict} (seed ${seed}).`].join('\n\n'),
  )
}
