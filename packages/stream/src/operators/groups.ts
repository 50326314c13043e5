import { Outcome } from '@polyfx/monad-error'
import { badCount, badDuration } from '../core/checks'
import type { Plan } from '../core/machine'
import { OperatorScope } from '../core/operator-scope'
import { SKIP } from '../core/parts'
import { Timer } from '../core/timer'
import { flushing } from './stateful'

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
      const base = run.top
      const recover = (error: unknown): void =>
        run.retire(base, out, Outcome.failed(error), () => {
          // It has no fibers. It throws the failure when its turn comes, and reports it if that never does.
          const rest: OperatorScope<F> = new OperatorScope(run, out, 'Stream.grouped', () => rest.end())
          rest.fail(error)
          run.push(out, () => (run.pop(), flush()))
        })
      return flushing(run, out, (item) => (group.push(item) < size ? SKIP : flush()), flush, recover)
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
        scope.changed.notify()
      }
      const timer = new Timer(run.runtime, ms, hand)
      const scope: OperatorScope<F> = new OperatorScope(run, out, 'Stream.groupWithin', () => {
        if (group.length === 0 || !(due || producer.hasEnded)) return scope.waitOrEnd()
        const full = group
        group = []
        due = false
        timer.clear()
        producer.room.notify()
        return full
      })
      const accept = (item: unknown): void => {
        if (group.push(item) === size) {
          producer.pause()
          hand()
        } else if (group.length === 1) timer.set()
      }
      const producer = scope.produce(source, accept, () => timer.clear())
    },
  }
