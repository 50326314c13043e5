import * as t from 'io-ts'
import { type Concurrent, fn, type Kind } from 'polyfx'
import { fetchJson } from 'polyfx/io-ts'
import { span } from 'polyfx/opentelemetry'
import { Cache, CircuitBreaker, CircuitOpenError, Pool, RateLimiter, Resource, retry, Schedule } from 'polyfx/std'
import { isTransient } from '../github/transient'
import { requestId } from './log'

export interface Prices<F> {
  /** In cents, or `null` for an item that is not sold. */
  readonly of: (item: string) => Kind<F, number | null>
}

const Session = t.type({ session: t.string })
const Price = t.type({ cents: t.union([t.Int, t.null]) })

/** Whether `error` means that the price service is not to be had just now. */
export const isOutage = (error: unknown) => isTransient(error) || error instanceof CircuitOpenError

const backOff = Schedule.exponential(20).jittered().and(Schedule.recurs(3)).whileInput(isTransient)

/** A client of a flaky price service, which allows four sessions at once and 50 calls a second. */
export function livePrices<F>({ F, pricesUrl }: { F: Concurrent<F>; pricesUrl: string }): Resource<F, Prices<F>> {
  const url = (path: string, query = {}) => `${pricesUrl}/${path}?${new URLSearchParams(query)}`

  const session = Resource.make(
    F,
    F.timeout(fetchJson(F, Session, url('session'), { method: 'POST' }), 5000),
    ({ session }) => F.timeout(fetchJson(F, t.void, url('session', { session }), { method: 'DELETE' }), 5000),
  )

  const ask = fn(F, function* askPrice($, session: string, item: string) {
    const headers = { 'x-request-id': yield* $(requestId.get(F)) }
    const { cents } = yield* $(F.timeout(fetchJson(F, Price, url('price', { session, item }), { headers }), 500))
    return cents
  })

  return Resource.monad(F).fx(function* ($) {
    const sessions = yield* $(Pool.make(F, session, { max: 4, idleMs: 30_000 }))
    const limiter = yield* $(Resource.lift(F, RateLimiter.make(F, { limit: 50, per: 1000 })))
    const breaker = yield* $(Resource.lift(F, CircuitBreaker.make(F, { maxFailures: 8, resetAfter: 1000 })))

    const attempt = (item: string) => breaker.run(sessions.use(({ session }) => limiter.run(ask(session, item))))
    const lookup = (item: string) =>
      span(F, 'look up price', retry(F, attempt(item), backOff), { attributes: { item } })

    const cache = yield* $(Resource.lift(F, Cache.make(F, { lookup, capacity: 1000, ttl: 1000 })))
    return { of: cache.get }
  })
}
