import type { Around } from '@polyfx/std'
import type { Plan } from '../core/machine'
import { SKIP } from '../core/parts'
import { END, Substream } from '../core/substream'

/** Does each read of `source`, and its close, inside `wrap`. What is downstream stays outside. */
export const around = <F>(source: Plan<F>, wrap: Around<F>): Plan<F> => ({
  open: (run, out) => {
    const substream = new Substream(run, source)
    const deliver = (item: unknown): unknown => {
      if (item === END) frame.pull = undefined
      else if (item !== SKIP) substream.lend(out)
      return item === END ? SKIP : item
    }
    const read = run.F.map(wrap(substream.step((effect) => effect)), deliver)
    const frame = run.push(
      out,
      () => run.await(read, out),
      (outcome) => wrap(substream.run.unwind(outcome)),
    )
  },
})
