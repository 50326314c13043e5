import { Deque } from '@polyfx/kernel'
import { badCount, badDuration } from '../core/checks'
import type { Plan } from '../core/machine'
import { type BufferedItem, OperatorScope } from '../core/operator-scope'
import { staged } from '../core/plans'
import { Timer } from '../core/timer'

/** See `Stream#buffer`. */
export function buffer<F>(source: Plan<F>, size: number): Plan<F> {
  if (size === 0) return source
  return (
    badCount('buffer', 'the size', size, 0) ?? {
      open: (run, out) => {
        const ready = new Deque<BufferedItem<F>>()
        const scope: OperatorScope<F> = new OperatorScope(run, out, 'Stream.buffer', () => {
          if (ready.size === 0) return scope.waitOrEnd()
          const buffered = ready.shift()
          producer.room.notify()
          return scope.deliver(buffered)
        })
        const producer = scope.produce(source, (item) => {
          ready.push(scope.keep(item, producer))
          if (ready.size >= size) producer.pause()
          scope.changed.notify()
        })
      },
    }
  )
}

/** See `Stream#debounce`. */
export const debounce = <F>(source: Plan<F>, ms: number): Plan<F> =>
  badDuration('debounce', ms) ?? {
    open: (run, out) => {
      // At most two: the producer pauses once one is waiting.
      const settled: unknown[] = []
      const latest: unknown[] = []
      const settle = (): void => {
        timer.clear()
        settled.push(...latest.splice(0))
        scope.changed.notify()
      }
      const timer = new Timer(run.runtime, ms, settle)
      const scope: OperatorScope<F> = new OperatorScope(run, out, 'Stream.debounce', () => {
        if (settled.length === 0) return scope.waitOrEnd()
        if (settled.length === 1) producer.room.notify()
        return settled.shift()
      })
      const accept = (item: unknown): void => {
        latest[0] = item
        timer.set()
        if (settled.length > 0) producer.pause()
      }
      const producer = scope.produce(source, accept, settle)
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
