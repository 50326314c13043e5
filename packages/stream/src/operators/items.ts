import type { Kind } from '@polyfx/functor'
import { badFunction, returned } from '../core/checks'
import type { Plan } from '../core/machine'
import { Role } from '../core/parts'
import { staged } from '../core/plans'

/** See `Stream#map`. */
export const map = <F>(source: Plan<F>, f: (item: never) => unknown): Plan<F> =>
  badFunction('map', f) ?? staged(source, () => f, Role.Map)

/** See `Stream#filter`. */
export const filter = <F>(source: Plan<F>, keep: (item: never) => boolean): Plan<F> =>
  badFunction('filter', keep) ?? staged(source, () => keep, Role.Filter)

/** See `Stream#scan`. */
export const scan = <F, B>(source: Plan<F>, zero: B, f: (total: B, item: never) => B): Plan<F> =>
  badFunction('scan', f) ??
  staged(source, () => {
    let total = zero
    return (item) => (total = f(total, item))
  })

/** See `Stream#zipWithIndex`. */
export const zipWithIndex = <F>(source: Plan<F>): Plan<F> =>
  staged(source, () => {
    let index = 0
    return (item) => [item, index++]
  })

/** `mapEffect`, one item at a time. */
export const mapInTurn = <F>(where: string, source: Plan<F>, f: (item: never) => Kind<F, unknown>): Plan<F> =>
  badFunction(where, f) ?? staged(source, (run, out) => (item) => run.await(returned(run.F, where, f, f(item)), out))

/** See `Stream#tap`. */
export const tap = <F>(source: Plan<F>, f: (item: never) => Kind<F, unknown>): Plan<F> =>
  badFunction('tap', f) ??
  staged(source, (run, out) => (item) => {
    const effect = run.F.map(returned(run.F, 'tap', f, f(item)), () => item)
    return run.await(effect, out)
  })
