import type { ConcurrentEffect } from 'polyfx'
import { traced } from 'polyfx/opentelemetry'
import { Resource, wire } from 'polyfx/std'
import { liveConfirmations } from './confirmations'
import { type Database, liveDatabase } from './database'
import { liveLog } from './log'
import { liveOrders } from './orders'
import { pgDatabase } from './pg-database'
import { embeddedPostgres } from './postgres'
import { startPriceService } from './price-service'
import { livePrices } from './prices'
import { liveReports } from './reports'
import { liveRoutes } from './routes'
import { liveServer } from './server'

export interface Settings {
  readonly port: number
  /** A PostgreSQL server. Without one, the database is embedded. */
  readonly databaseUrl: string | undefined
  /** The folder of an embedded database. Without one it is in memory. */
  readonly data: string | undefined
  /** The address of the price service. Without one, a flaky one is started. */
  readonly prices: string | undefined
}

/** Each module opens after those that it names, and closes before them. That is the whole plan of the shutdown. */
export const service = <F>(F: ConcurrentEffect<F>, { port, databaseUrl, data, prices }: Settings) =>
  wire.resource(F, {
    server: liveServer<F>,
    routes: liveRoutes<F>,
    orders: liveOrders<F>,
    reports: liveReports<F>,
    confirmations: liveConfirmations<F>,
    prices: livePrices<F>,
    log: liveLog<F>,
    database: () => openDatabase(F, databaseUrl, data).map((database) => traced(F, 'database', database)),
    pricesUrl: () => (prices === undefined ? ownPriceService(F) : Resource.of(F, prices)),
    port: () => port,
    F: () => F,
  })

const openDatabase = <F>(
  F: ConcurrentEffect<F>,
  url: string | undefined,
  folder: string | undefined,
): Resource<F, Database<F>> =>
  url === undefined ? liveDatabase(F, embeddedPostgres(F, folder)) : pgDatabase(F, { url })

const ownPriceService = <F>(F: ConcurrentEffect<F>) =>
  Resource.make(
    F,
    F.effect(() => startPriceService()),
    ({ close }) => F.effect(close),
  ).map(({ origin }) => origin)
