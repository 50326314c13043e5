import { type Place, placeText, quoting } from './place'

/** A fiber. */
export interface Actor {
  readonly name: string
}

/**
 * One thing that happened. A fiber has reached a `line`, or `resumes` where it was. A `call` has begun or ended. An
 * ordering has `paused` a fiber, or `passed` over the one that was next.
 */
export interface StoryEvent {
  readonly kind: 'line' | 'resumes' | 'call' | 'end' | 'stuck' | 'paused' | 'passed' | 'cancel' | 'fault'
  readonly time: number
  readonly actor?: Actor | undefined
  readonly place?: Place | undefined
  /** The call that `text` is about. */
  readonly call?: string
  text?: string
  /** The fiber that went first. */
  other?: Actor
}

/** How many events are told besides those that must be. */
const BUDGET = 9
const MAX_TEXT = 76

const isOrdering = ({ kind }: StoryEvent): boolean => kind === 'paused' || kind === 'passed'

/** Whether `event` is a difference from the plain run. */
export const isDeviation = (event: StoryEvent): boolean =>
  isOrdering(event) || event.kind === 'cancel' || event.kind === 'fault'

/** How much each event matters: the lower, the more. One that does not matter has no rank. */
function rank(events: ReadonlyArray<StoryEvent>): Map<StoryEvent, number> {
  const ranks = new Map<StoryEvent, number>()
  const rate = (some: ReadonlyArray<StoryEvent>, first: number, most: number): void =>
    some.slice(0, most).forEach((event, i) => ranks.set(event, Math.min(ranks.get(event) ?? Infinity, first + i)))
  const isCall = ({ kind }: StoryEvent): boolean => kind === 'call'
  const isCode = ({ kind }: StoryEvent): boolean => kind === 'line' || kind === 'call' || kind === 'resumes'

  const anchors = events.filter(isDeviation)
  for (const anchor of anchors.length > 0 ? anchors : events.slice(-1)) {
    const index = events.indexOf(anchor)
    const [before, after] = [events.slice(0, index).reverse(), events.slice(index + 1)]
    const of = (some: StoryEvent[], actor: Actor | undefined): StoryEvent[] =>
      some.filter((event) => event.actor === actor && isCode(event))
    rate(before.filter(isCall), 2, BUDGET)
    rate(after.filter(isCall), 1.5, BUDGET)
    if (isOrdering(anchor)) {
      // The window: what the fiber did on each side of it, and what the others did inside it.
      const [resumed] = of(after, anchor.actor)
      const inside = after
        .slice(0, resumed && after.indexOf(resumed))
        .filter((event) => isCode(event) && event.kind !== 'resumes')
      rate(of(before, anchor.actor), 1, 2)
      rate(of(after, anchor.actor), 1, 3)
      rate(of(after, anchor.other), 1, 1)
      rate(inside, 1, 4)
      rate(inside.reverse(), 1.2, 2)
    } else if (anchor.kind === 'cancel' || !events.some(isCall)) {
      const isLine = (event: StoryEvent): boolean => isCode(event) && event.kind !== 'resumes'
      rate(before.filter(isLine), 1, anchor.kind === 'fault' ? 1 : 3)
      rate(after.filter(isLine), 2, 3)
    }
  }
  return ranks
}

/** The events to tell, in order. `undefined` stands for calls that are left out. */
function select(events: ReadonlyArray<StoryEvent>): Array<StoryEvent | undefined> {
  const best = [...rank(events)].sort(([, a], [, b]) => a - b).slice(0, BUDGET)
  const told = new Set(best.map(([event]) => event))
  const selected: Array<StoryEvent | undefined> = []
  for (const event of events) {
    if (told.has(event) || isDeviation(event) || event.kind === 'end' || event.kind === 'stuck') selected.push(event)
    else if (event.kind === 'call' && (selected.length === 0 || selected.at(-1))) selected.push(undefined)
  }
  return selected
}

const clip = (text: string, length: number): string => (text.length > length ? `${text.slice(0, length - 1)}…` : text)

function sentence(event: StoryEvent, quote: (place: Place) => string): string {
  const { kind, actor, other, place, call, text = '' } = event
  const first = other?.name ?? 'another task'
  if (kind === 'line') return clip(quote(place as Place), MAX_TEXT)
  if (kind === 'resumes') return 'goes on from here'
  if (kind === 'paused')
    return other && other !== actor
      ? `is paused here, and ${first} goes first`
      : 'is paused here, and a timer goes first'
  if (kind === 'passed') return actor ? `is next, but ${first} goes first` : `${first} goes first, out of turn`
  if (call === undefined) return clip(text, MAX_TEXT)
  const said = clip(text, 56)
  return `${clip(call, Math.max(MAX_TEXT - said.length - 1, 32))} ${said}`
}

function timeText(ms: number): string {
  const units = [
    [3_600_000, 'h'],
    [1000, 's'],
  ] as const
  const [size, unit] = units.find(([size]) => ms >= size) ?? [1, 'ms']
  return `${Number((ms / size).toPrecision(3))} ${unit}`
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
