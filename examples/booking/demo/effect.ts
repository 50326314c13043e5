import * as Effect from 'effect/Effect'
import type { Order } from '../library/book'
import { bookEffect, BoxOffice } from '../library/effect'
import { orders, type Theatre } from '../theatre'

export function withEffect(theatre: Theatre, log: (line: string) => void): Promise<void> {
  const givingUp = Effect.as(
    Effect.promise(() => theatre.next('hang')),
    'gave up',
  )

  const place = (order: Order) =>
    bookEffect(order).pipe(
      Effect.map((ticket) => `booked ${ticket.seats}`),
      Effect.catchTag('SeatTaken', (error) => Effect.succeed(`refused: ${error.message}`)),
      Effect.raceFirst(givingUp),
      Effect.tap((line) => Effect.sync(() => log(line))),
    )

  const application = Effect.forEach(Object.values(orders), place, { discard: true })
  return Effect.runPromise(Effect.provideService(application, BoxOffice, theatre))
}
