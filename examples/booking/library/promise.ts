import { IO, type URI } from 'polyfx/io'
import { catchRaise, type Raise } from 'polyfx/std'
import { book, type Order, type SeatTaken, type Ticket, type Venue } from './book'

/** For async/await. Rejects with a `SeatTaken`, or with the signal's reason once the seats are given back. */
export const bookAsync = (venue: Venue, order: Order, signal?: AbortSignal): Promise<Ticket> =>
  IO.runPromise(
    catchRaise(IO, (raise: Raise<URI, SeatTaken>) => book(IO, raise, venue, order), IO.throwError),
    { signal },
  )
