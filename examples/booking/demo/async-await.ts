import { openBoxOffice, SeatTaken } from 'box-office'
import { orders, type Theatre } from './theatre.ts'

export async function withAsyncAwait(theatre: Theatre, log: (line: string) => void): Promise<void> {
  const office = openBoxOffice(theatre)
  {
    await using seat = await office.hold('B2')
    log(await office.view(seat.value))
    for await (const free of office.freeSeats()) log(`${free} is free`)
  }

  const controller = new AbortController()
  void theatre.next('hang').then(() => controller.abort())

  for (const { seats, card } of Object.values(orders)) {
    try {
      const ticket = await office.book(seats, (amount, { signal }) => theatre.charge(card, amount, signal), {
        signal: controller.signal,
      })
      log(`booked ${ticket.seats.join(' and ')}, ${ticket.receipt}`)
    } catch (error) {
      if (error instanceof SeatTaken) log(`refused: ${error.message}`)
      else if (error === controller.signal.reason) log('gave up')
      else throw error
    }
  }
}
