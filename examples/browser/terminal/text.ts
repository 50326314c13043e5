import { printable } from '../../github/printable'
import type { Chart } from '../chart'
import { factsOf, starsOf, type State } from '../state'

// Every line from here has been through `printable`, so the API's text cannot command the terminal.

const WIDTH = 40
const marks = { running: '>', done: '=', failed: 'x', cancelled: '/' }

export function stateLines(state: State): string[] {
  switch (state._tag) {
    case 'Loading': {
      const bar = state.progress === undefined ? '' : `[${'#'.repeat(Math.round(state.progress * 20)).padEnd(20)}] `
      return [printable(bar + state.message)]
    }
    case 'Error':
      return [printable(state.cancelled ? state.message : `Error: ${state.message}`)]
    case 'Content': {
      const rows = state.repos.map((repo) => [starsOf(repo), repo.name, factsOf(repo), repo.description ?? ''])
      const width = (column: number) => Math.max(...rows.map((row) => row[column]?.length ?? 0))
      const [a, b, c] = [width(0), width(1), width(2)]
      const lines = rows.map(([stars = '', name = '', facts = '', description]) =>
        `  ★ ${stars.padStart(a)}  ${name.padEnd(b)}  ${facts.padEnd(c)}  ${description}`.trimEnd(),
      )
      return [state.message, ...lines].map(printable)
    }
  }
}

export function chartLines({ lanes, summary }: Chart): string[] {
  const width = Math.max(...lanes.map(({ label }) => label.length))
  const rows = lanes.map(({ label, bars, verdict }) => {
    const cells = Array.from({ length: WIDTH }, () => ' ')
    for (const { status, from, to } of bars) {
      const first = Math.min(Math.round(from * WIDTH), WIDTH - 1)
      cells.fill(marks[status], first, Math.max(Math.round(to * WIDTH), first + 1))
      cells[first] = '['
    }
    return `  ${label.padEnd(width)}  ${cells.join('')}  ${verdict}`
  })
  return [`Timeline: ${summary}`, ...rows].map(printable)
}
