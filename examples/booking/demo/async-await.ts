import { SeatTaken } from '../library/book'
import { bookAsync } from '../library/promise'
import { orders, type Theatre } from '../theatre'

export async function withAsyncAwait(theatre: Theatre, log: (line: string) => void): Promise<void> {
  for (const order of Object.values(orders)) {
    const controller = new AbortController()
    void theatre.next('hang').then(() => controller.abort())
    try {
      const ticket = await bookAsync(theatre, order, controller.signal)
      log(`booked ${ticket.seats}`)
    } catch (error) {
      if (error instanceof SeatTaken) log(`refused: ${error.message}`)
      else if (error === controller.signal.reason) log('gave up')
      else throw error
    }
  }
}
