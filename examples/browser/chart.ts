import { duration } from './words'

/** One request, or one computation. Times are from the monotonic clock. */
export interface Span {
  readonly id: number
  readonly label: string
  readonly status: 'running' | 'done' | 'failed' | 'cancelled'
  /** It belongs to no screen. */
  readonly background?: boolean
  readonly start: number
  readonly end?: number
}

/** Every try at one thing. `from` and `to` run from 0 to 1 across the timeline. */
export interface Lane {
  readonly label: string
  readonly background: boolean
  readonly bars: ReadonlyArray<{ readonly status: Span['status']; readonly from: number; readonly to: number }>
  /** Of the last try. */
  readonly status: Span['status']
  /** Such as `done, try 3`. */
  readonly verdict: string
}

export interface Chart {
  /** In the order in which they began, with those of the background last. */
  readonly lanes: ReadonlyArray<Lane>
  /** Round times since the first request, for the axis. `at` runs from 0 to 1, as a bar does. */
  readonly ticks: ReadonlyArray<{ readonly at: number; readonly label: string }>
  readonly summary: string
}

/** Lays spans out for a view. Those still running reach to `now`. */
export function chart(spans: ReadonlyArray<Span>, now: number): Chart {
  if (spans.length === 0) return { lanes: [], ticks: [], summary: 'No requests yet' }
  const origin = Math.min(...spans.map(({ start }) => start))
  const length = Math.max(...spans.map(({ end = now }) => end)) - origin
  const position = (time: number) => (length > 0 ? (time - origin) / length : 0)

  const lanes: Lane[] = []
  for (const { label, background = false, status, start, end = now } of spans) {
    const bar = { status, from: position(start), to: position(end) }
    const earlier = lanes.find(
      (lane) => lane.label === label && lane.background === background && gaveUpBy(lane, bar.from),
    )
    const bars = [...(earlier?.bars ?? []), bar]
    const verdict = earlier ? `${status}, try ${bars.length}` : status
    lanes[earlier ? lanes.indexOf(earlier) : lanes.length] = { label, background, bars, status, verdict }
  }

  const openAt = (time: number) => spans.filter(({ start, end = Infinity }) => start <= time && time < end).length
  const overlap = Math.max(1, ...spans.map(({ start }) => openAt(start)))
  const summary = [
    `${spans.length} started in ${Math.round(length)} ms`,
    `at most ${overlap} at once`,
    `${spans.length - lanes.length} retried`,
    `${spans.filter(({ status }) => status === 'cancelled').length} cancelled`,
  ].join(' · ')
  lanes.sort((a, b) => Number(a.background) - Number(b.background))
  return { lanes, ticks: ticksUpTo(length), summary }
}

/** At most five ticks, whose step is 1, 2 or 5 times a power of ten. */
function ticksUpTo(length: number): Chart['ticks'] {
  const power = 10 ** Math.floor(Math.log10(Math.max(length / 5, 1)))
  const step = power * ([1, 2, 5].find((factor) => length / (factor * power) < 5) ?? 10)
  const times = Array.from({ length: Math.floor(length / step) }, (_, n) => (n + 1) * step)
  return [{ at: 0, label: '0' }, ...times.map((ms) => ({ at: ms / length, label: duration(ms) }))]
}

/** Asking for the same thing again is a retry only if the last try had ended without an answer. */
const gaveUpBy = ({ status, bars }: Lane, position: number): boolean =>
  (status === 'failed' || status === 'cancelled') && bars.every(({ to }) => to <= position)
