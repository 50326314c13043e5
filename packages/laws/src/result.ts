import type { Counterexample, LawResult, LawSort, Settings } from './law'

/** A runaway instance can log without end, and the start says enough. */
const LONGEST_LINE = 1000

/** Gives `data` a text, for `String` and for Node's console, that equality and JSON take no notice of. */
export function printable<T extends object>(data: T, text: () => string): T {
  return Object.defineProperties(data, {
    toString: { value: text },
    [Symbol.for('nodejs.util.inspect.custom')]: { value: text },
  })
}

/** A counterexample, with what it takes to lay it out. */
interface Break {
  readonly counterexample: Counterexample
  /** The step before which the cancel came, if it was not set for a time. */
  readonly step: number | undefined
  readonly sides: 1 | 2
}

const lesser: Partial<Record<LawSort, string>> = {
  'cancel-points': "cancel-points: a cancel lands elsewhere than on polyfx's interpreters",
  conventions: "conventions: errors are named or reported otherwise than on polyfx's interpreters",
}

function row(label: string, text: string | undefined): string[] {
  return (text ? text.split('\n') : []).map((line, index) => {
    const clipped = line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line
    return `    ${(index === 0 ? label : '').padEnd(8)}${clipped}`
  })
}

function explain({ counterexample, step, sides }: Break, sort: LawSort, { seed, runs, size }: Settings): string[] {
  const { equation, inputs, cancelledAt, left, right } = counterexample
  const bindings = Object.entries(inputs).map(([name, code]) => `${name} = ${code}`)
  const when = `cancelled at ${cancelledAt} ms${step === undefined ? '' : `, before step ${step}`}`
  return [
    ...row('sort', lesser[sort]),
    ...row('law', equation),
    ...row('with', bindings.join('\n')),
    ...row('when', cancelledAt === undefined ? undefined : when),
    ...row(sides === 2 ? 'left' : 'it', left),
    ...row(sides === 2 ? 'right' : 'but', right),
    ...row('replay', `{ seed: ${seed}, runs: ${runs}, size: ${size} }`),
  ]
}

/** The result of one law. */
export function lawResult(
  { name, sort, runs }: { name: string; sort: LawSort; runs: number },
  settings: Settings,
  broken?: Break,
): LawResult {
  return printable({ name, sort, ok: !broken, runs, counterexample: broken?.counterexample }, () =>
    broken ? [`✗ ${name}`, ...explain(broken, sort, settings)].join('\n') : `✓ ${name}`,
  )
}
