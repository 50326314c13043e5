import { Outcome } from '@polyfx/monad-error'
import { Alarm } from '../core/alarm'
import { badCount, badDuration } from '../core/checks'
import { Junction } from '../core/junction'
import { Role, SKIP, Stage } from '../core/parts'
import type { Plan } from '../core/run'

/** See `Stream#grouped`. */
export const grouped = <F>(source: Plan<F>, size: number): Plan<F> =>
  badCount('grouped', 'the size', size, 1) ?? {
    source,
    open: (run, out) => {
      let group: unknown[] = []
      const flush = (): unknown => {
        const full = group
        group = []
        return full.length > 0 ? full : SKIP
      }
      const flushLater = (): void => void run.push(out, () => (run.pop(), flush()))
      const base = run.top
      flushLater()
      const recover = (error: unknown): void =>
        run.retire(base, out, Outcome.failed(error), () => {
          // It has no fibers. It throws the failure when its turn comes, and reports it if that never does.
          const rest: Junction<F> = new Junction(run, out, 'Stream.grouped', () => rest.end())
          rest.fail(error)
          flushLater()
        })
      return new Stage(out, (item) => (group.push(item) < size ? SKIP : flush()), Role.Any, recover)
    },
  }

/** See `Stream#groupWithin`. */
export const groupWithin = <F>(source: Plan<F>, size: number, ms: number): Plan<F> =>
  badCount('groupWithin', 'the size', size, 1) ??
  badDuration('groupWithin', ms) ?? {
    open: (run, out) => {
      let group: unknown[] = []
      let due = false
      const hand = (): void => {
        due = true
        junction.changed.raise()
      }
      const alarm = new Alarm(run.runtime, ms, hand)
      const junction: Junction<F> = new Junction(run, out, 'Stream.groupWithin', () => {
        if (group.length === 0 || !(due || feeder.done)) return junction.waitOrEnd()
        const full = group
        group = []
        due = false
        alarm.clear()
        feeder.room.raise()
        return full
      })
      const accept = (item: unknown): void => {
        if (group.push(item) === size) {
          feeder.pause()
          hand()
        } else if (group.length === 1) alarm.set()
      }
      const feeder = junction.feed(source, accept, () => alarm.clear())
    },
  }
