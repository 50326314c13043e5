import { Deque } from '@polyfx/kernel'
import { Alarm } from '../core/alarm'
import { badCount, badDuration } from '../core/checks'
import { Junction, type Parcel } from '../core/junction'
import { staged } from '../core/plans'
import type { Plan } from '../core/run'

/** See `Stream#buffer`. */
export function buffer<F>(source: Plan<F>, size: number): Plan<F> {
  if (size === 0) return source
  return (
    badCount('buffer', 'the size', size, 0) ?? {
      open: (run, out) => {
        const ready = new Deque<Parcel<F>>()
        const junction: Junction<F> = new Junction(run, out, 'Stream.buffer', () => {
          if (ready.size === 0) return junction.waitOrEnd()
          const parcel = ready.shift()
          feeder.room.raise()
          return junction.unpack(parcel)
        })
        const feeder = junction.feed(source, (item) => {
          ready.push(junction.pack(item, feeder))
          if (ready.size >= size) feeder.pause()
          junction.changed.raise()
        })
      },
    }
  )
}

/** See `Stream#debounce`. */
export const debounce = <F>(source: Plan<F>, ms: number): Plan<F> =>
  badDuration('debounce', ms) ?? {
    open: (run, out) => {
      // At most two: the feeder pauses once one is waiting.
      const settled: unknown[] = []
      const latest: unknown[] = []
      const settle = (): void => {
        alarm.clear()
        settled.push(...latest.splice(0))
        junction.changed.raise()
      }
      const alarm = new Alarm(run.runtime, ms, settle)
      const junction: Junction<F> = new Junction(run, out, 'Stream.debounce', () => {
        if (settled.length === 0) return junction.waitOrEnd()
        if (settled.length === 1) feeder.room.raise()
        return settled.shift()
      })
      const accept = (item: unknown): void => {
        latest[0] = item
        alarm.set()
        if (settled.length > 0) feeder.pause()
      }
      const feeder = junction.feed(source, accept, settle)
    },
  }

/** See `Stream#throttle`. */
export const throttle = <F>(source: Plan<F>, ms: number): Plan<F> =>
  badDuration('throttle', ms) ??
  staged(source, (run, out) => {
    const { F, runtime } = run
    let last: number | undefined
    const pass = (item: unknown): unknown => ((last = runtime.monotonic()), item)
    return (item) => {
      const early = last === undefined ? 0 : last + ms - runtime.monotonic()
      if (early <= 0) return pass(item)
      const delayed = F.map(F.sleep(early), () => pass(item))
      return run.await(delayed, out)
    }
  })
