import { isPromiseOrEffect, quote } from '@polyfx/kernel'
import { badFunction, expected } from '../core/checks'
import type { Machine, Plan } from '../core/machine'
import { Cut, Role, SKIP, Stage, type StageHooks, tellCut } from '../core/parts'
import { fromIterable } from '../sources/iterables'

/** The stage of an operator that holds something back, which `flush` gives when upstream has ended and is closed. */
export function flushing<F>(
  run: Machine<F>,
  out: Stage,
  step: (item: never) => unknown,
  flush: () => unknown,
  recover?: StageHooks['recover'],
): Stage {
  let wasCut = false
  const cut = (how: Cut): void => void (how === Cut.Short ? (wasCut = true) : tellCut(out, how))
  const hooks: StageHooks = { recover, cut }
  run.push(out, () => {
    run.pop()
    hooks.recover = undefined
    // What it has held back comes before the cut.
    if (wasCut) run.push(out, () => (run.pop(), tellCut(out, Cut.Short), SKIP))
    return flush()
  })
  return new Stage(out, (item) => ((wasCut = false), (run.putBack = undefined), step(item)), Role.Any, hooks)
}

/** A string is iterable too, but as the items of a step it is a slip. */
const areItems = (value: unknown): value is Iterable<unknown> =>
  typeof value === 'object' && value !== null && Symbol.iterator in value && !isPromiseOrEffect(value)

/** See `Stream#mapAccum`. */
export const mapAccum = <F, S>(
  source: Plan<F>,
  zero: S,
  f: (state: S, item: never) => readonly [S, Iterable<unknown>],
  last: (state: S) => Iterable<unknown> = () => [],
): Plan<F> =>
  badFunction('mapAccum', f) ??
  badFunction('mapAccum', last) ?? {
    source,
    open: (run, out) => {
      let state = zero
      const emit = (items: Iterable<unknown>): unknown =>
        Array.isArray(items) && items.length <= 1
          ? items.length === 1
            ? items[0]
            : SKIP
          : run.start(fromIterable(items), out)
      const step = (item: never): unknown => {
        const result = f(state, item)
        if (!Array.isArray(result) || result.length !== 2)
          throw expected('mapAccum', '[state, items]', result, quote(f))
        if (!areItems(result[1])) throw expected('mapAccum', 'an array of items after the state', result[1], quote(f))
        state = result[0]
        return emit(result[1])
      }
      return flushing(run, out, step, () => {
        const items = last(state)
        if (!areItems(items)) throw expected('mapAccum', '`last` to give an array of items', items, quote(last))
        return emit(items)
      })
    },
  }
