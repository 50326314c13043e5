import { type Guards, guards } from '@polyfx/functor'
import type { Bracket } from '@polyfx/monad-error'

const made = new WeakMap<object, unknown>()

/** `guards(F)`, made once for each instance: a held Resource would otherwise keep a set of its own alive. */
export function guardsOf<F>(F: Bracket<F>): Guards<F> {
  if (!made.has(F)) made.set(F, guards(F))
  return made.get(F) as Guards<F>
}
