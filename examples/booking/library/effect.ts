import * as Context from 'effect/Context'
import type { Effect } from 'effect/Effect'
import { toEffect } from 'polyfx/effect-ts'
import { IO } from 'polyfx/io'
import { book, type Order, type SeatTaken, type Ticket, type Venue } from './book'

/** The venue, as a service of an Effect application. */
export class BoxOffice extends Context.Service<BoxOffice, Venue>()('BoxOffice') {}

/** For Effect. The error and the service are in its type, and an interrupt waits until the seats are given back. */
export const bookEffect = (order: Order): Effect<Ticket, SeatTaken, BoxOffice> =>
  toEffect(IO, (raise, services) => book(IO, raise, Context.get(services, BoxOffice), order))
