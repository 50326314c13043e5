import { catchError, concatMap, defer, from, lastValueFrom, map, of, takeUntil, tap, throwError } from 'rxjs'
import { type Order, SeatTaken } from '../library/book'
import { book$ } from '../library/rxjs'
import { orders, type Theatre } from '../theatre'

export async function withRxjs(theatre: Theatre, log: (line: string) => void): Promise<void> {
  const place = (order: Order) =>
    book$(theatre, order).pipe(
      map((ticket) => `booked ${ticket.seats}`),
      catchError((error) => (error instanceof SeatTaken ? of(`refused: ${error.message}`) : throwError(() => error))),
    )

  const hang$ = defer(() => theatre.next('hang'))
  await lastValueFrom(from(Object.values(orders)).pipe(concatMap(place), tap(log), takeUntil(hang$)))

  // Unsubscribing starts the clean-up, but RxJS has no way to wait for it.
  await theatre.next('release')
  log('gave up')
}
