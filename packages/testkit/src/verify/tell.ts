import { type Place, placeText, quoting } from './place'
import { isDeviation, select, type StoryEvent } from './story'

const MAX_TEXT = 76

const clip = (text: string, length: number): string => (text.length > length ? `${text.slice(0, length - 1)}…` : text)

const whereInLine = ({ isAfterLine }: StoryEvent): string =>
  isAfterLine === undefined ? 'here' : isAfterLine ? 'after this line' : 'before this line has finished'

function orderingText(event: StoryEvent): string {
  const { actor, other, turn } = event
  const first = other && other !== actor ? other.name : 'a timer'
  if (turn === 'running') return `is paused ${whereInLine(event)}, and ${first} goes first`
  if (turn === 'next') return actor ? `is next, but ${first} goes first` : `${first} goes first, out of turn`
  if (!actor) return `a timeout is due, but so is the timer of ${other?.name ?? 'another'}, which fires first`
  return `is due to wake, but so is ${first === 'a timer' ? 'a timeout' : first}, which goes first`
}

function cancelText(event: StoryEvent): string {
  if (!event.actor) return 'the program is cancelled'
  if (event.waitsOn) return `waits on ${event.waitsOn} when the program is cancelled`
  return `the program is cancelled ${whereInLine(event)}`
}

function sentence(event: StoryEvent, quote: (place: Place) => string): string {
  const { kind, place, call, text = '' } = event
  if (kind === 'line') return clip(quote(place as Place), MAX_TEXT)
  if (kind === 'missed') return clip(`never gets to: ${call ?? quote(place as Place)}`, MAX_TEXT)
  if (kind === 'resumes') return 'goes on from here'
  if (kind === 'ordering') return orderingText(event)
  if (kind === 'cancel') return cancelText(event)
  if (call === undefined) return clip(text, MAX_TEXT)
  const said = clip(text, 56)
  return `${clip(call, Math.max(MAX_TEXT - said.length - 1, 32))} ${said}`
}

const UNITS = { h: 3_600_000, min: 60_000, s: 1000 }

function timeText(ms: number): string {
  // What is left of a late call's hour after a timeout still reads as an hour.
  const [unit, size] = Object.entries(UNITS).find(([, size]) => ms >= size * 0.995) ?? ['ms', 1]
  return `${Number((ms / size).toPrecision(ms < size ? 2 : 3))} ${unit}`
}

/** About ten lines that tell a run: when, which fiber, what it did, and on which line. A `>` marks each deviation. */
export function tell(events: ReadonlyArray<StoryEvent>): string {
  const quote = quoting()
  let time = 0
  const rows = select(events).map((event) => {
    if (!event) return ['', '', '', '…', '']
    const when = event.time === time ? '' : `+${timeText(event.time - time)}`
    time = event.time
    return [
      isDeviation(event) ? '>' : '',
      when,
      event.actor?.name ?? '',
      sentence(event, quote),
      placeText(event.place),
    ]
  })
  const widths = [0, 1, 2, 3].map((column) =>
    Math.max(...rows.map((row) => (column === 3 && !row[4] ? 0 : (row[column] as string).length))),
  )
  const layOut = (row: string[]): string =>
    row.flatMap((cell, column) => (widths[column] === 0 && !cell ? [] : [cell.padEnd(widths[column] ?? 0)])).join('  ')
  return rows.map((row) => `  ${layOut(row)}`.trimEnd()).join('\n')
}
