import type { Concurrent, Kind } from 'polyfx'
import { type ReaderK, readerT } from 'polyfx/std'
import type { Env } from './env'
import { cancelled, type Content, failure, loading, type State } from './state'
import { explain } from './words'

/**
 * Runs one screen. The view follows the state while `load` works, and is then given the last state once, however
 * `load` ended: with content, with an error, or by a cancel.
 */
export function present<F>(F: Concurrent<F>, load: (env: Env<F>) => Kind<F, Content>): ReaderK<Env<F>, F, State> {
  const R = readerT<Env<F>>()(F)
  return R.chain(R.ask, (env) => {
    const { view, state } = env
    const loadInView = R.race(R.lift(state.observe(view.render)), R.lift(load(env)))
    const settle = (last: State) => R.lift(F.followedBy(state.set(last), view.render(last)))
    return R.bracketCase(
      R.lift(state.set(loading('Loading…'))),
      () => R.handleError(loadInView, (error) => failure(explain(error))),
      (_, outcome) => settle(outcome._tag === 'Completed' ? outcome.value : cancelled),
    )
  })
}
