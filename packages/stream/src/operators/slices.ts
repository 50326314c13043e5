import { badCount, badFunction } from '../core/checks'
import type { Plan } from '../core/machine'
import { SKIP } from '../core/parts'
import { fromArray, staged } from '../core/plans'

/** See `Stream#take`. */
export function take<F>(source: Plan<F>, count: number): Plan<F> {
  if (count === 0) return fromArray([])
  return (
    badCount('take', 'the count', count, 0) ??
    staged(source, (run, out) => {
      const base = run.top
      let left = count
      return (item) => {
        if (--left === 0) run.retire(base, out)
        return item
      }
    })
  )
}

/** See `Stream#takeWhile`. */
export const takeWhile = <F>(source: Plan<F>, keep: (item: never) => boolean): Plan<F> =>
  badFunction('takeWhile', keep) ??
  staged(source, (run, out) => {
    const base = run.top
    return (item) => (keep(item) ? item : (run.retire(base, out), SKIP))
  })

/** See `Stream#drop`. */
export const drop = <F>(source: Plan<F>, count: number): Plan<F> =>
  badCount('drop', 'the count', count, 0) ??
  staged(source, () => {
    let left = count
    return (item) => (left === 0 ? item : (left--, SKIP))
  })

/** See `Stream#dropWhile`. */
export const dropWhile = <F>(source: Plan<F>, skip: (item: never) => boolean): Plan<F> =>
  badFunction('dropWhile', skip) ??
  staged(source, () => {
    let dropping = true
    return (item) => {
      dropping &&= skip(item)
      return dropping ? SKIP : item
    }
  })
