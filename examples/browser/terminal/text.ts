import { printable } from '../../github/printable'
import type { Chart, Lane } from '../chart'
import { factsOf, type Row, starsOf, type State } from '../state'
import { cut, pad, widest } from './columns'

// Every line from here has been through `printable`, so the API's text cannot command the terminal.

const marks = { running: '>', done: '=', failed: 'x', cancelled: '/' }

export function statusLine(state: State): string {
  if (state._tag === 'Error' && !state.cancelled) return printable(`Error: ${state.message}`)
  const progress = state._tag === 'Loading' ? state.progress : undefined
  const bar = progress === undefined ? '' : `[${'#'.repeat(Math.round(progress * 20)).padEnd(20)}] `
  return printable(bar + state.message)
}

/** A line for each repository. Where room is short, the description goes first, and then the facts. */
export function repoLines(repos: ReadonlyArray<Row>, columns = Infinity): string[] {
  const rows = repos.map((repo) => [starsOf(repo), repo.name, factsOf(repo), repo.description ?? ''].map(printable))
  const [a = 0, b = 0, c = 0] = [0, 1, 2].map((column) => widest(rows.map((row) => row[column] ?? '')))
  const room = columns - (8 + a + b + c)
  return rows.map(([stars = '', name = '', facts = '', description = '']) => {
    const cells = [`★ ${stars.padStart(a)}`, pad(name, b), pad(facts, c), description]
    return cut(`  ${cells.slice(0, room >= 10 ? 4 : room >= 0 ? 3 : 2).join('  ')}`.trimEnd(), columns)
  })
}

export const summaryLine = ({ summary }: Chart): string => `Timeline: ${summary}`

/** The axis, and then a line for each lane. The bars take the room that is left, up to 40 columns. */
export function chartLines({ lanes, ticks }: Chart, columns = Infinity): string[] {
  if (lanes.length === 0) return []
  const left = Math.min(widest(lanes.map(({ label }) => printable(label))), Math.max(1, Math.floor(columns / 3)))
  const right = widest(['cancelled', ...lanes.map(({ verdict }) => verdict)])
  const width = Math.max(8, Math.min(40, columns - left - right - 6))

  // Where the labels would touch, only every second or third tick gets one.
  const stride = Math.ceil((widest(ticks.map(({ label }) => label)) + 2) / ((ticks[1]?.at ?? 1) * width))
  const axis = ticks
    .filter((_, index) => index % stride === 0)
    .reduce((line, { at, label }) => `${line.padEnd(Math.round(at * width))}|${label}`, '')
  const rows = lanes.flatMap((lane, index) => [
    ...(lane.background && !lanes[index - 1]?.background ? ['  In the background:'] : []),
    `  ${pad(cut(printable(lane.label), left), left)}  ${track(lane, width)}  ${lane.verdict}`,
  ])
  return [' '.repeat(left + 4) + axis, ...rows].map((line) => cut(line, columns))
}

function track({ bars }: Lane, width: number): string {
  const cells = Array.from({ length: width }, () => ' ')
  for (const { status, from, to } of bars) {
    const first = Math.min(Math.round(from * width), width - 1)
    cells.fill(marks[status], first, Math.max(Math.round(to * width), first + 1))
    cells[first] = '['
  }
  return cells.join('')
}
