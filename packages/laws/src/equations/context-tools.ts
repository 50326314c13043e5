import type { Async } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import { currentFiber } from '@polyfx/runtime'
import { Local, within } from '@polyfx/std'

/** The words of the laws of context. They are those of std, but do nothing on fibers that have no context. */
export interface ContextTools {
  readonly within: typeof within
  /** A local that is `'initial'` where nothing is provided. */
  readonly local: Local<unknown>
}

/** An interpreter may bring a `Run` of its own. It has no context then, and is no less lawful for that. */
const ifInContext = <F, A>(F: Async<F>, entering: Kind<F, A>, fa: Kind<F, A>): Kind<F, A> =>
  F.uncancellable((poll) => poll(currentFiber() ? entering : fa))

/** The tools, for one run. */
export function contextTools(): ContextTools {
  const local = Local.make<unknown>('initial')
  return {
    within: (F, enter, fa) => ifInContext(F, within(F, enter, fa), fa),
    local: { ...local, provide: (F, value, fa) => ifInContext(F, local.provide(F, value, fa), fa) },
  }
}
