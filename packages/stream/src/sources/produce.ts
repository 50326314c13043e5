import type { Kind } from '@polyfx/functor'
import type { Plan } from '../core/machine'
import { OperatorScope } from '../core/operator-scope'
import { SKIP } from '../core/parts'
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
    const scope: OperatorScope<F> = new OperatorScope(run, out, name, () => {
      const item = emitted
      emitted = SKIP
      if (item !== SKIP) return item
      wanted.notify()
      return scope.waitOrEnd()
    })
    const emit = (item: unknown): Kind<F, unknown> =>
      F.defer(() => {
        const taken = wanted.next()
        emitted = item
        scope.changed.notify()
        return taken
      })
    const producing = F.defer(() => body(emit))
    const starting = scope.spawning((supervisor) => {
      scope.spawn(supervisor, producing, (outcome) => outcome._tag === 'Failed' && scope.fail(outcome.error))
    })
    run.await(starting, out)
  },
})
