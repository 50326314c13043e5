import { IO, type URI } from 'polyfx/io'
import { toObservable } from 'polyfx/rxjs'
import { catchRaise, type Raise } from 'polyfx/std'
import type { Observable } from 'rxjs'
import { book, type Order, type SeatTaken, type Ticket, type Venue } from './book'

/** For RxJS. Each subscription books, a `SeatTaken` is its error, and unsubscribing cancels. */
export const book$ = (venue: Venue, order: Order): Observable<Ticket> =>
  toObservable(
    IO,
    catchRaise(IO, (raise: Raise<URI, SeatTaken>) => book(IO, raise, venue, order), IO.throwError),
  )
