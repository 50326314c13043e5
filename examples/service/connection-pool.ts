import type { Concurrent } from 'polyfx'
import { Pool, type PoolOptions, Resource } from 'polyfx/std'
import { type Connection, DatabaseUnavailableError, queriesOn, type Query } from './connection'

const MAX_WAIT_MS = 5000

/** A pool of connections. It gives a Resource that borrows one, and fails if none is to be had in five seconds. */
export function connectionPool<F>(
  F: Concurrent<F>,
  connection: Resource<F, Connection>,
  options: PoolOptions<F, Query<F>>,
): Resource<F, Resource<F, Query<F>>> {
  const member = connection.chain((opened) => queriesOn(F, opened))
  const giveUp = F.defer(() => F.throwError(new DatabaseUnavailableError(new Error('no connection came free'))))
  return Pool.make(F, member, options).map((pool) =>
    Resource.cancellable(F, F.timeoutTo(pool.get.allocate, MAX_WAIT_MS, giveUp), ({ releaseCase }, outcome) =>
      releaseCase(outcome),
    ).map(({ value }) => value),
  )
}
