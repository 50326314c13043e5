import type { MonadDefer } from 'polyfx'
import { printable } from '../../github/printable'
import type { Chart } from '../chart'
import type { View } from '../env'
import { factsOf, type Row, starsOf, type State } from '../state'
import { element, ui } from './dom'

export const pageView = <F>(F: MonadDefer<F>): View<F> => ({
  render: (state) =>
    F.later(() => {
      ui.screen.dataset.interpreter = String(F.URI)
      drawState(state)
    }),
  notify: (message) => F.later(() => ui.notice.replaceChildren(printable(message))),
})

export function drawState(state: State): void {
  const busy = state._tag === 'Loading'
  ui.screen.dataset.state = state._tag === 'Error' && state.cancelled ? 'cancelled' : state._tag.toLowerCase()
  ui.status.replaceChildren(printable(state.message))
  ui.repos.replaceChildren(...(state._tag === 'Content' ? state.repos.map(repoRow) : []))
  ui.cancel.disabled = !busy
  ui.retry.disabled = busy
  const progress = busy ? state.progress : 1
  if (progress === undefined) ui.progress.removeAttribute('value')
  else ui.progress.value = progress
}

export function drawChart({ lanes, ticks, summary }: Chart): void {
  const rows = lanes.flatMap(({ label, background, bars, status, verdict }, index) => {
    const track = bars.map(({ status, from, to }) => {
      const bar = element('span', { class: 'bar', 'data-status': status, title: status })
      Object.assign(bar.style, { left: `${from * 100}%`, width: `${(to - from) * 100}%` })
      return bar
    })
    const lane = element('span', { class: 'track' }, ...track)
    const row = element('li', { 'data-status': status }, text('label', label), lane, text('verdict', verdict))
    const opensBackground = background && !lanes[index - 1]?.background
    return opensBackground ? [element('li', { class: 'group' }, 'In the background'), row] : row
  })
  ui.timeline.replaceChildren(...rows)
  ui.axis.replaceChildren(
    ...ticks.map(({ at, label }) => {
      const tick = text('tick', label)
      tick.style.left = `${at * 100}%`
      return tick
    }),
  )
  // The lines down the lanes, one for each tick.
  ui.timeline.style.setProperty('--step', `${(ticks[1]?.at ?? 1) * 100}%`)
  // A phone has no width to spare, so the last column gets what its longest text needs.
  const longest = Math.max('cancelled'.length, ...lanes.map(({ verdict }) => verdict.length))
  ui.chart.style.setProperty('--verdict', `${longest}ch`)
  ui.summary.replaceChildren(...summary.split(/(?<=·) /).flatMap((part) => [text('part', part), ' ']))
}

const text = (kind: string, value: string) => element('span', { class: kind }, printable(value))

const repoRow = (repo: Row) =>
  element(
    'li',
    {},
    text('name', repo.name),
    text('stars', `★ ${starsOf(repo)}`),
    text('description', repo.description ?? 'No description'),
    text('facts', factsOf(repo)),
  )
