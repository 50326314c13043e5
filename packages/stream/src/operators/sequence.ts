import type { Kind } from '@polyfx/functor'
import { badFunction, planOf } from '../core/checks'
import type { Plan } from '../core/machine'
import { SKIP, Stage } from '../core/parts'
import { staged } from '../core/plans'
import { END, Substream } from '../core/substream'

/** See `Stream#concat`. */
export const concat = <F>(source: Plan<F>, next: Plan<F>): Plan<F> => ({
  source,
  open: (run, out) => run.markBarrier(run.startLater(next, out)),
})

/** See `Stream#chain`. */
export const chain = <F>(source: Plan<F>, f: (item: never) => unknown): Plan<F> =>
  badFunction('chain', f) ?? staged(source, (run, out) => (item) => run.start(planOf(run.F, 'chain', f(item), f), out))

/** See `Stream#zip`. */
export const zip = <F>(source: Plan<F>, other: Plan<F>): Plan<F> => ({
  source,
  open: (run, out) => {
    const { F } = run
    const base = run.top
    const substream = new Substream(run, other)
    /** Returns the item that waits for its partner to its queue. */
    let putBack: (() => void) | undefined
    substream.hold(out, undefined, (outcome) => (putBack?.(), substream.run.unwind(outcome)))
    const step = substream.step((effect) => effect)
    const next: Kind<F, unknown> = F.chain(step, (right) => (right === SKIP ? next : F.of(right)))
    const pair = (left: unknown, right: unknown): unknown => {
      // Where the other side is known to have no more, this side is not read again in vain.
      if (right === END || !substream.run.top) run.retire(base, out)
      if (right === END) return SKIP
      substream.lend(out)
      const both = [run.putBack, putBack]
      putBack = undefined
      run.putBack = both.some(Boolean) ? () => both.forEach((one) => one?.()) : undefined
      return [left, right]
    }
    return new Stage(out, (left) => {
      putBack = run.putBack
      const paired = F.map(next, (right) => pair(left, right))
      return run.await(paired, out)
    })
  },
})
