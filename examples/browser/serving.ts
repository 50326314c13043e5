import type { Async } from 'polyfx'
import { Resource } from 'polyfx/std'
import type { Listening } from '../github/server/listen'

/** A server that runs while the Resource is held. */
export const serving = <F, S extends Listening>(F: Async<F>, start: () => Promise<S>): Resource<F, S> =>
  Resource.make(F, F.effect(start), (server) => F.effect(server.close))
