import type { Concurrent } from 'polyfx'
import { readerT } from 'polyfx/std'
import type { Env, Step } from './env'
import { cancelled, type Content, failure, loading, type State } from './state'
import { explain } from './words'

/**
 * Runs one screen. The view follows the state while `load` works, and is then given the last state once, however
 * `load` ended: with content, with an error, or by a cancel.
 */
export function present<F>(F: Concurrent<F>, load: Step<F, Content>): Step<F, State> {
  const R = readerT<Env<F>>()(F)
  return R.chain(R.ask, ({ view, state }) => {
    const loadInView = R.race(R.lift(state.observe(view.render)), load)
    const settle = (last: State) => R.lift(F.followedBy(state.set(last), view.render(last)))
    return R.bracketCase(
      R.lift(state.set(loading('Loading…'))),
      () => R.handleError(loadInView, (error) => failure(explain(error))),
      (_, outcome) => settle(outcome._tag === 'Completed' ? outcome.value : cancelled),
    )
  })
}
