import type { Concurrent } from 'polyfx'
import { Resource } from 'polyfx/std'
import { isUnavailable, type Query } from './connection'

/**
 * Commits if its use succeeds, and otherwise rolls back. Neither can be cancelled. If the commit fails with a
 * `DatabaseUnavailableError`, only its reply may have been lost, and the work may be stored.
 */
export function transactionOn<F>(F: Concurrent<F>, query: Query<F>): Resource<F, Query<F>> {
  // After a statement has failed, Postgres answers a COMMIT with no error, but with a rollback.
  const commit = F.map(query('COMMIT'), ({ command }) => {
    if (command === 'ROLLBACK') throw new Error('Postgres rolled the transaction back, as a statement in it failed')
  })
  // A transaction ends with its connection, so there is nothing to undo on one that is lost.
  const rollBack = F.handleErrorWith(F.as(query('ROLLBACK'), undefined), (error) =>
    isUnavailable(error) ? F.unit : F.throwError(error),
  )
  return Resource.make(F, F.as(query('BEGIN'), query), (_, { _tag }) => (_tag === 'Completed' ? commit : rollBack))
}
