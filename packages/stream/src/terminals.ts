import type { Concurrent } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { badFunction } from './core/checks'
import { Machine, type Plan } from './core/machine'
import { SKIP, Stage } from './core/parts'

/** Gives a new machine at each run. */
export const newMachine = <F>(F: Concurrent<F>): Kind<F, Machine<F>> =>
  F.wait((waiter, { runtime }) => waiter.resume(Outcome.completed(new Machine(F, runtime))))

/** Runs `plan` into `f`, from what `zero` makes, and closes whatever is still open at the end. */
function consume<F, B>(F: Concurrent<F>, plan: Plan<F>, zero: () => B, f: (total: B, item: never) => B): Kind<F, B> {
  return F.bracketCase(
    newMachine(F),
    (run) => {
      let total = zero()
      run.startLater(plan, new Stage(undefined, (item) => ((total = f(total, item)), SKIP)))
      return F.map(run.drive(), () => total)
    },
    (run, outcome) => run.unwind(outcome),
  )
}

const nothing = (): void => undefined

/** See `Stream#fold`. */
export const fold = <F, B>(F: Concurrent<F>, plan: Plan<F>, zero: B, f: (total: B, item: never) => B): Kind<F, B> =>
  consume(F, badFunction('fold', f) ?? plan, () => zero, f)

/** See `Stream#toArray`. */
export const toArray = <F, A>(F: Concurrent<F>, plan: Plan<F>): Kind<F, A[]> =>
  consume(
    F,
    plan,
    (): A[] => [],
    (items, item) => (items.push(item), items),
  )

/** See `Stream#drain`. */
export const drain = <F>(F: Concurrent<F>, plan: Plan<F>): Kind<F, void> => consume(F, plan, nothing, nothing)
