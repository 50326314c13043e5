import type { ConcurrentEffect } from 'polyfx'
import { Resource, wire } from 'polyfx/std'
import { liveConfirmations } from './confirmations'
import { liveDatabase } from './database'
import { liveLog } from './log'
import { liveOrders } from './orders'
import { embeddedPostgres } from './postgres'
import { startPriceService } from './price-service'
import { livePrices } from './prices'
import { liveRoutes } from './routes'
import { liveServer } from './server'

export interface Settings {
  readonly port: number
  /** The folder of the database. Without one it is in memory. */
  readonly data: string | undefined
  /** The address of the price service. Without one, a flaky one is started. */
  readonly prices: string | undefined
}

/** Each module opens after those that it names, and closes before them. That is the whole plan of the shutdown. */
export const service = <F>(F: ConcurrentEffect<F>, { port, data, prices }: Settings) =>
  wire.resource(F, {
    server: liveServer<F>,
    routes: liveRoutes<F>,
    orders: liveOrders<F>,
    confirmations: liveConfirmations<F>,
    prices: livePrices<F>,
    log: liveLog<F>,
    database: () => liveDatabase(F, embeddedPostgres(F, data)),
    pricesUrl: () => (prices === undefined ? ownPriceService(F) : Resource.of(F, prices)),
    port: () => port,
    F: () => F,
  })

const ownPriceService = <F>(F: ConcurrentEffect<F>) =>
  Resource.make(
    F,
    F.effect(() => startPriceService()),
    ({ close }) => F.effect(close),
  ).map(({ origin }) => origin)
