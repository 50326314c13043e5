import type { Around } from '@polyfx/std'
import type { Plan } from '../core/machine'
import { Substream } from '../core/substream'

/** Does each read of `source`, and its close, inside `wrap`. What is downstream stays outside. */
export const around = <F>(source: Plan<F>, wrap: Around<F>): Plan<F> => ({
  open: (run, out) => {
    const substream = new Substream(run, source, wrap)
    const read = wrap(substream.step((effect) => effect))
    const arrived = substream.passingTo(
      out,
      () => undefined,
      () => (frame.pull = undefined),
    )
    const frame = substream.hold(
      out,
      () => run.await(read, arrived),
      (outcome) => wrap(substream.run.unwind(outcome)),
    )
  },
})
