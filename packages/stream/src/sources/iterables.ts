import { describe, throwIf } from '@polyfx/kernel'
import type { Plan } from '../core/machine'
import { SKIP } from '../core/parts'
import { failing, fromArray, suspend } from '../core/plans'
import { ReuseCheck } from './reuse'

/**
 * The items of an iterable. An iterator that is left early has its `return` called. With `isOneShot`, it fails if an
 * earlier run has used `items` up.
 */
export function fromIterable<F>(items: Iterable<unknown>, isOneShot: boolean = false): Plan<F> {
  if (Array.isArray(items)) return fromArray(items)
  return suspend(() => {
    const iterator = items[Symbol.iterator]()
    const use = isOneShot ? new ReuseCheck(iterator) : undefined
    return {
      open: (run, out) => {
        let open = true
        const pull = (): unknown => {
          // An iterator that throws has finished.
          open = false
          const { done, value } = iterator.next() as IteratorResult<unknown, unknown>
          if (done) return (throwIf(use?.ended()), run.pop(), SKIP)
          use?.gaveItem()
          open = true
          return value
        }
        run.push(out, pull, () => run.F.later(() => open && iterator.return?.()))
      },
    }
  })
}

/** See `Stream.range`. */
export function range<F>(from: number, until: number): Plan<F> {
  if (!Number.isSafeInteger(from) || !(Number.isSafeInteger(until) || until === Infinity)) {
    const given = `${describe(from)} and ${describe(until)}`
    return failing(new RangeError(`Stream.range: expected two whole numbers, or one and Infinity, but got ${given}`))
  }
  return {
    open: (run, out) => {
      let next = from
      if (from >= until) return
      run.push(out, () => {
        if (next + 1 === until) run.pop()
        return next++
      })
    },
  }
}
