import { printable } from '../../github/printable'
import type { Screen } from '../app'
import type { Chart } from '../chart'
import { menu } from '../menu'
import type { State } from '../state'
import { cut, pad, widest, wrap } from './columns'
import { chartLines, repoLines, statusLine, summaryLine } from './text'

export type Titled = Screen & { readonly heading: string }

export const panes = ['both', 'repositories', 'timeline'] as const

/** All that the terminal shows. */
export interface Frame {
  readonly selected: number
  /** The screen that `state` and `chart` belong to. Without one, the menu is shown. */
  readonly shown: Titled | undefined
  readonly state: State
  readonly chart: Chart
  readonly notice: string
  readonly pane: (typeof panes)[number]
  /** How often the space bar was pressed. A list that does not fit goes round its pages. */
  readonly page: number
}

export interface Size {
  readonly rows: number
  readonly columns: number
}

/** Lays a frame out in no more than `rows` lines of `columns` each, the last of which names the keys. */
export function frameLines(frame: Frame, screens: ReadonlyArray<Titled>, { rows, columns }: Size): string[] {
  const keys = frame.shown
    ? 'enter: run again · c: cancel · tab: change the view · arrows: menu · q: quit'
    : 'arrows: choose · enter: run · q: quit'
  const foot = [...(frame.notice ? wrap(printable(frame.notice), columns) : []), keys]
  const size = { rows: Math.max(1, rows - foot.length), columns }
  const body = frame.shown ? caseLines(frame, frame.shown, size) : menuLines(frame, screens, size)
  const filled = Array.from({ length: size.rows }, (_, row) => body[row] ?? '')
  return [...filled, ...foot].slice(0, rows).map((line) => cut(line, columns))
}

function menuLines({ selected }: Frame, screens: ReadonlyArray<Titled>, { rows }: Size): string[] {
  const width = widest(screens.map(({ name }) => menu[name].title))
  const lines = screens.map(
    ({ name }, index) => `${index === selected ? '>' : ' '} ${pad(menu[name].title, width)}  ${menu[name].about}`,
  )
  return ['Repository browser', '', ...lines.slice(Math.max(0, selected + 3 - rows))]
}

function caseLines({ state, chart, pane, page }: Frame, shown: Titled, { rows, columns }: Size): string[] {
  const head = [shown.heading, menu[shown.name].about, '', ...wrap(statusLine(state), columns)]
  if (pane !== 'repositories') head.push(summaryLine(chart))
  const room = rows - head.length
  const repos = (width: number) => repoLines(state._tag === 'Content' ? state.repos : [], width)
  const timeline = (width: number) => {
    const [axis = '', ...lanes] = chartLines(chart, width)
    return [axis, ...paged(lanes, room - 1, page)]
  }

  if (pane === 'repositories') return [...head, ...paged(repos(columns), room, page)]
  if (pane === 'timeline' || repos(columns).length === 0) return [...head, ...timeline(columns)]
  const stacked = [...timeline(columns), '', ...repos(columns)]
  if (stacked.length <= room) return [...head, ...stacked]

  // Too tall for one above the other, so they stand side by side.
  const right = ['', ...paged(repos(Math.floor(columns * 0.45)), room - 1, page)]
  const width = columns - 1 - Math.max(widest(right), 24)
  const left = timeline(width - 1)
  const beside = (row: number) => `${pad(cut(left[row] ?? '', width), width)}│${right[row] ?? ''}`
  return [...head, ...Array.from({ length: Math.max(left.length, right.length) }, (_, row) => beside(row))]
}

/** The lines, or else one page of them and a line that says so. */
function paged(lines: string[], rows: number, page: number): string[] {
  if (lines.length <= rows) return lines
  const size = Math.max(1, rows - 1)
  const pages = Math.ceil(lines.length / size)
  const first = (page % pages) * size
  return [...lines.slice(first, first + size), `  space: more (${(page % pages) + 1}/${pages})`]
}
