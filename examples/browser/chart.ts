/** One request, or one computation. Times are from the monotonic clock. */
export interface Span {
  readonly id: number
  readonly label: string
  readonly status: 'running' | 'done' | 'failed' | 'cancelled'
  readonly start: number
  readonly end?: number
}

/** Every try at one thing. `from` and `to` run from 0 to 1 across the timeline. */
export interface Lane {
  readonly label: string
  readonly bars: ReadonlyArray<{ readonly status: Span['status']; readonly from: number; readonly to: number }>
  /** Of the last try. */
  readonly status: Span['status']
  /** Such as `done, try 3`. */
  readonly verdict: string
}

export interface Chart {
  readonly lanes: ReadonlyArray<Lane>
  readonly summary: string
}

/** Lays spans out for a view, in the order in which they began. Those still running reach to `now`. */
export function chart(spans: ReadonlyArray<Span>, now: number): Chart {
  if (spans.length === 0) return { lanes: [], summary: 'No requests yet' }
  const origin = Math.min(...spans.map(({ start }) => start))
  const length = Math.max(...spans.map(({ end = now }) => end)) - origin
  const position = (time: number) => (length > 0 ? (time - origin) / length : 0)

  const lanes: Lane[] = []
  for (const { label, status, start, end = now } of spans) {
    const bar = { status, from: position(start), to: position(end) }
    const earlier = lanes.find((lane) => lane.label === label && gaveUpBy(lane, bar.from))
    const bars = [...(earlier?.bars ?? []), bar]
    const verdict = earlier ? `${status}, try ${bars.length}` : status
    lanes[earlier ? lanes.indexOf(earlier) : lanes.length] = { label, bars, status, verdict }
  }

  const openAt = (time: number) => spans.filter(({ start, end = Infinity }) => start <= time && time < end).length
  const overlap = Math.max(1, ...spans.map(({ start }) => openAt(start)))
  const summary = [
    `${spans.length} started in ${Math.round(length)} ms`,
    `at most ${overlap} at once`,
    `${spans.length - lanes.length} retried`,
    `${spans.filter(({ status }) => status === 'cancelled').length} cancelled`,
  ].join(' · ')
  return { lanes, summary }
}

/** Asking for the same thing again is a retry only if the last try had ended without an answer. */
const gaveUpBy = ({ status, bars }: Lane, position: number): boolean =>
  (status === 'failed' || status === 'cancelled') && bars.every(({ to }) => to <= position)
