import { openBoxOffice, SeatTaken } from 'box-office/rxjs'
import {
  catchError,
  concat,
  concatMap,
  count,
  defer,
  finalize,
  firstValueFrom,
  from,
  lastValueFrom,
  map,
  of,
  switchMap,
  takeUntil,
  tap,
  throwError,
} from 'rxjs'
import { type Order, orders, type Theatre } from './theatre.ts'

export async function withRxjs(theatre: Theatre, log: (line: string) => void): Promise<void> {
  const office = openBoxOffice(theatre)
  const freeSeats$ = office.freeSeats().pipe(map((free) => `${free} is free`))

  // The seat is held until `firstValueFrom` unsubscribes. RxJS has no way to wait for the clean-up that this starts.
  const look = (seat: string) => concat(office.view(seat), freeSeats$).pipe(tap(log), count())
  await firstValueFrom(office.hold('B2').pipe(switchMap(look)))
  await theatre.next('release')

  const pay = (card: string) => (amount: number) =>
    defer(() => {
      const controller = new AbortController()
      return from(theatre.charge(card, amount, controller.signal)).pipe(finalize(() => controller.abort()))
    })

  const place = ({ seats, card }: Order) =>
    office.book(seats, pay(card)).pipe(
      map((ticket) => `booked ${ticket.seats.join(' and ')}, ${ticket.receipt}`),
      catchError((error) => (error instanceof SeatTaken ? of(`refused: ${error.message}`) : throwError(() => error))),
    )

  await lastValueFrom(from(Object.values(orders)).pipe(concatMap(place), tap(log), takeUntil(theatre.next('hang'))))
  await theatre.next('release')
  log('gave up')
}
