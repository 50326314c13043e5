/*
 * A run cannot tell by itself whether a fiber was stopped before its line had finished, nor what a cancel has prevented.
 * The run that goes on without that deviation can.
 */
import { isSameLine } from './place'
import type { Recorder } from './recorder'
import type { StoryEvent } from './story'

const isCode = ({ kind, isHidden }: StoryEvent): boolean => !isHidden && (kind === 'line' || kind === 'call')

/** Adds to `events` what `twin`, the same run up to the ordering or cancel `deviation`, shows of that. */
export function addHindsight(events: StoryEvent[], deviation: StoryEvent, twin: Recorder): void {
  const { step, actor, kind, turn } = deviation
  const own = twin.sightings.filter((sighting) => sighting.actor.name === actor?.name)
  const [now, next] = [own.findLast((sighting) => sighting.step < step), own.find((sighting) => sighting.step >= step)]
  if (turn === 'running' && now?.place && isSameLine(now.place, deviation.place)) {
    // A block that has begun since is a part of that line.
    const isWithin = next?.block !== now.block && next?.block?.outer === now.block
    deviation.isAfterLine = !isWithin && !(next?.block === now.block && isSameLine(next?.place, now.place))
  }
  if (kind !== 'cancel') return

  const index = events.indexOf(deviation)
  const isMissed = ({ place }: StoryEvent): boolean =>
    !events.slice(index).some((event) => isSameLine(event.place, place))
  const missed = twin.events.filter((event) => event.step >= step && isCode(event) && isMissed(event))
  const first = missed.find((event) => event.actor?.name === actor?.name) ?? missed[0]
  if (first) events.splice(index + 1, 0, { ...first, kind: 'missed', time: deviation.time })
}
