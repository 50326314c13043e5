import type { Kind } from '@polyfx/functor'
import type { Machine, Plan } from './machine'
import { type Role, SKIP, Stage } from './parts'

/** The plan that `make` gives when the stream gets there. A throw in it is a failure. */
export const suspend = <F>(make: (run: Machine<F>) => Plan<F>): Plan<F> => ({
  open: (run, out) => void run.push(out, () => (run.pop(), run.start(make(run), out))),
})

/** No items, and then `error`. */
export const failing = <F>(error: unknown): Plan<F> =>
  suspend(() => {
    throw error
  })

/** The result of an effect. */
export const lift = <F>(fa: Kind<F, unknown>): Plan<F> => ({ open: (run, out) => void run.await(fa, out) })

/** The items of an array, as they are when each is reached. */
export const fromArray = <F>(items: ReadonlyArray<unknown>): Plan<F> => ({
  open: (run, out) => {
    let index = 0
    run.push(out, () => {
      if (index + 1 >= items.length) run.pop()
      return index < items.length ? items[index++] : SKIP
    })
  },
})

/** An operator that is one stage. `begin` makes its step for each run. */
export const staged = <F>(
  source: Plan<F>,
  begin: (run: Machine<F>, out: Stage) => (item: never) => unknown,
  role?: Role,
): Plan<F> => ({
  source,
  open: (run, out) => new Stage(out, begin(run, out), role),
})
