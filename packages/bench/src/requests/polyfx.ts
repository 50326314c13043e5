import type { ConcurrentEffect } from '@polyfx/effect'
import type { Kind } from '@polyfx/functor'
import { fn } from '@polyfx/monad'
import { TIMEOUT_MS } from '../shared'
import type { Programs } from '../workloads'
import { ask, close, type Connection, open, serving } from './workloads'

/** Gives a way to build one request. */
export function requestIn<F>(F: ConcurrentEffect<F>): () => Kind<F, number> {
  const call = (connection: Connection, value: number): Kind<F, number> => F.effect(() => ask(connection, value))
  const handle = fn(F, function* handle($) {
    const connection = yield* $.bracket(F.later(open), (held) => F.later(() => close(held)))
    const first = yield* $(call(connection, 0))
    const [a, b] = yield* $(F.parTupled(call(connection, first), call(connection, 1)))
    return a + b
  })
  return () => F.timeout(handle(), TIMEOUT_MS)
}

/** The request, for any interpreter. */
export function programsFor<F>(F: ConcurrentEffect<F>): Programs {
  const request = requestIn(F)
  return serving((signal) => F.runPromise(request(), { signal }))
}
