import type { Turn } from './guided-scheduler'
import { isSameLine, type Place } from './place'
import type { Actor } from './tracks'

/**
 * One thing that happened. A fiber has reached a `line`, or `resumes` where it was. A `call` has begun or ended. A line
 * or call was `missed` because of the cancel.
 */
export interface StoryEvent {
  readonly kind: 'line' | 'resumes' | 'call' | 'missed' | 'end' | 'stuck' | 'ordering' | 'cancel' | 'fault'
  readonly time: number
  /** How many steps the run had taken. */
  readonly step: number
  actor?: Actor | undefined
  readonly place?: Place | undefined
  /** The call that `text` is about. */
  readonly call?: string
  text?: string
  isHidden?: boolean

  // Of an ordering or a cancel:
  readonly turn?: Turn
  readonly waitsOn?: string | undefined
  /** Whether the line at `place` had finished, if that is known. */
  isAfterLine?: boolean
  /** The fiber that went first. */
  other?: Actor
}

/** How many events are told besides those that must be. */
const BUDGET = 9

/** Whether `event` is a difference from the plain run. */
export const isDeviation = ({ kind }: StoryEvent): boolean =>
  kind === 'ordering' || kind === 'cancel' || kind === 'fault'

const isAlwaysTold = (event: StoryEvent): boolean =>
  isDeviation(event) || ['missed', 'end', 'stuck'].includes(event.kind)

/** How much each event matters: the lower, the more. One that does not matter has no rank. */
function rank(events: ReadonlyArray<StoryEvent>): Map<StoryEvent, number> {
  const ranks = new Map<StoryEvent, number>()
  const rate = (some: ReadonlyArray<StoryEvent>, first: number, most: number): void =>
    some.slice(0, most).forEach((event, i) => ranks.set(event, Math.min(ranks.get(event) ?? Infinity, first + i)))
  const isCall = ({ kind }: StoryEvent): boolean => kind === 'call'
  const isCode = ({ kind }: StoryEvent): boolean => kind === 'line' || kind === 'call' || kind === 'resumes'
  const isLine = (event: StoryEvent): boolean => isCode(event) && event.kind !== 'resumes'

  const anchors = events.filter(isDeviation)
  for (const anchor of anchors.length > 0 ? anchors : events.slice(-1)) {
    const index = events.indexOf(anchor)
    const [before, after] = [events.slice(0, index).reverse(), events.slice(index + 1)]
    const of = (some: StoryEvent[], actor: Actor | undefined): StoryEvent[] =>
      some.filter((event) => event.actor === actor && isCode(event))
    rate(before.filter(isCall), 2, BUDGET)
    rate(after.filter(isCall), 1.5, BUDGET)
    if (anchor.kind === 'ordering') {
      // The window: what the fiber did on each side of it, and what the others did inside it.
      const [resumed] = of(after, anchor.actor)
      const inside = after.slice(0, resumed && after.indexOf(resumed)).filter(isLine)
      rate(of(before, anchor.actor), 1, 2)
      rate(of(after, anchor.actor), 1, 3)
      rate(of(after, anchor.other), 1, 1)
      rate(inside, 1, 4)
      rate(inside.reverse(), 1.2, 2)
    } else if (anchor.kind === 'cancel' || !events.some(isCall)) {
      rate(before.filter(isLine), 1, anchor.kind === 'fault' ? 1 : 3)
      rate(after.filter(isLine), 2, 3)
    }
  }
  return ranks
}

/** Leaves one of three or more calls in a row that are alike, as a retry makes them. */
function withoutRepeats(events: ReadonlyArray<StoryEvent>): StoryEvent[] {
  const runs: StoryEvent[][] = []
  for (const event of events.filter((event) => event.call !== undefined || isDeviation(event))) {
    const [first] = runs.at(-1) ?? []
    const isRepeat =
      first?.kind === 'call' &&
      first.call === event.call &&
      first.text === event.text &&
      isSameLine(first.place, event.place)
    if (isRepeat && event.kind === 'call') runs.at(-1)?.push(event)
    else runs.push([event])
  }
  const long = runs.filter(({ length }) => length >= 3)
  const [firsts, repeats] = [new Set(long.map(([first]) => first)), new Set(long.flatMap((run) => run.slice(1)))]
  return events
    .filter((event) => !repeats.has(event))
    .map((event) => (firsts.has(event) ? { ...event, text: `${event.text}, again and again` } : event))
}

/** The events to tell, in order. `undefined` stands for calls that are left out. */
export function select(all: ReadonlyArray<StoryEvent>): Array<StoryEvent | undefined> {
  const events = withoutRepeats(all.filter(({ isHidden }) => !isHidden))
  const best = [...rank(events)].sort(([, a], [, b]) => a - b).slice(0, BUDGET)
  const told = new Set(best.map(([event]) => event))
  const selected: Array<StoryEvent | undefined> = []
  for (const event of events) {
    if (told.has(event) || isAlwaysTold(event)) selected.push(event)
    else if (event.kind === 'call' && (selected.length === 0 || selected.at(-1))) selected.push(undefined)
  }
  return selected
}
