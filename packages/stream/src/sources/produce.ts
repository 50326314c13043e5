import type { Kind } from '@polyfx/functor'
import { Junction } from '../core/junction'
import { SKIP } from '../core/parts'
import type { Plan } from '../core/run'
import { Signal } from '../core/signal'

/** The items that `body` emits from a fiber of its own. An `emit` ends when downstream asks for the next item. */
export const produce = <F>(
  name: string,
  body: (emit: (item: unknown) => Kind<F, unknown>) => Kind<F, unknown>,
): Plan<F> => ({
  open: (run, out) => {
    const { F } = run
    const wanted = new Signal(F, name)
    let emitted: unknown = SKIP
    const junction: Junction<F> = new Junction(run, out, name, () => {
      const item = emitted
      emitted = SKIP
      if (item !== SKIP) return item
      wanted.raise()
      return junction.waitOrEnd()
    })
    const emit = (item: unknown): Kind<F, unknown> =>
      F.defer(() => {
        const taken = wanted.next()
        emitted = item
        junction.changed.raise()
        return taken
      })
    const producing = F.defer(() => body(emit))
    const starting = junction.spawning((supervisor) => {
      junction.spawn(supervisor, producing, (outcome) => outcome._tag === 'Failed' && junction.fail(outcome.error))
    })
    run.await(starting, out)
  },
})
