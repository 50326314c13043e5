import { openBoxOffice } from 'box-office/effect'
import * as Context from 'effect/Context'
import * as Effect from 'effect/Effect'
import * as Stream from 'effect/Stream'
import { type Order, orders, type Theatre } from './theatre.ts'

class Bank extends Context.Service<Bank, Pick<Theatre, 'charge'>>()('Bank') {}

export function withEffect(theatre: Theatre, log: (line: string) => void): Promise<void> {
  const office = openBoxOffice(theatre)
  const say = (line: string) => Effect.sync(() => log(line))

  const look = Effect.gen(function* () {
    const seat = yield* office.hold('B2')
    log(yield* office.view(seat))
    yield* Stream.runForEach(office.freeSeats(), (free) => say(`${free} is free`))
  })

  // The callback needs the Bank, so the booking does.
  const pay = (card: string) => (amount: number) =>
    Effect.flatMap(Bank, (bank) => Effect.promise((signal) => bank.charge(card, amount, signal)))

  const hang = Effect.promise(() => theatre.next('hang'))

  const place = ({ seats, card }: Order) =>
    office.book(seats, pay(card)).pipe(
      Effect.map((ticket) => `booked ${ticket.seats.join(' and ')}, ${ticket.receipt}`),
      Effect.catchTag('SeatTaken', (error) => Effect.succeed(`refused: ${error.message}`)),
      Effect.raceFirst(Effect.as(hang, 'gave up')),
      Effect.flatMap(say),
    )

  return Effect.scoped(look).pipe(
    Effect.andThen(Effect.forEach(Object.values(orders), place, { discard: true })),
    Effect.provideService(Bank, theatre),
    Effect.runPromise,
  )
}
