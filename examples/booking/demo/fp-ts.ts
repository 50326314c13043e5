import { openBoxOffice } from 'box-office/fp-ts'
import { pipe } from 'fp-ts/lib/function.js'
import * as T from 'fp-ts/lib/Task.js'
import * as TE from 'fp-ts/lib/TaskEither.js'
import { type Order, orders, type Theatre } from './theatre.ts'

export async function withFpTs(theatre: Theatre, log: (line: string) => void): Promise<void> {
  const office = openBoxOffice(theatre)
  const say = (line: string) => TE.rightIO(() => log(line))

  const look = office.hold('B2')((seat) =>
    pipe(
      office.view(seat),
      TE.flatMap(say),
      TE.flatMap(() => office.freeSeats()((free) => say(`${free} is free`))),
    ),
  )

  const controller = new AbortController()
  const { signal } = controller
  void theatre.next('hang').then(() => controller.abort())

  // Nothing can stop a TaskEither from outside, so the payment is given the signal too.
  const pay = (card: string) => (amount: number) =>
    TE.tryCatch(
      () => theatre.charge(card, amount, signal),
      () => ({ _tag: 'NotPaid' as const }),
    )

  const place = ({ seats, card }: Order) =>
    pipe(
      office.book(seats, pay(card), { signal }),
      TE.match(
        (left) => (left._tag === 'SeatTaken' ? `refused: ${left.message}` : signal.aborted ? 'gave up' : left._tag),
        (ticket) => `booked ${ticket.seats.join(' and ')}, ${ticket.receipt}`,
      ),
      T.flatMap(say),
    )

  await pipe(
    look,
    TE.flatMap(() => TE.traverseSeqArray(place)(Object.values(orders))),
    TE.orElseFirstW((left) => say(`failed: ${left._tag}`)),
  )()
}
