import type { Around, Resource } from '@polyfx/std'
import type { BaseStream } from './core/base-stream'
import { staged } from './core/plans'
import { around } from './operators/around'
import { fromResource } from './sources/effects'
import type { Stream } from './stream'
import { StreamImpl } from './stream-impl'

/**
 * `stream`, with each read and its close inside what `wrapper` gives. Each run holds `wrapper` from its first read to
 * its close. Failure and cancellation pass through.
 */
export function aroundStream<F, A>(stream: Stream<F, A>, wrapper: Resource<F, Around<F>>): Stream<F, A> {
  const { F, plan } = stream as unknown as BaseStream<F>
  const wrapped = staged(fromResource(wrapper), (run, out) => (wrap: Around<F>) => run.start(around(plan, wrap), out))
  return new StreamImpl(F, wrapped)
}
