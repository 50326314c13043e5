import type { Callback, Caller, Facade, One, Options } from 'polyfx/facade'
import { type Raise, Resource } from 'polyfx/std'
import { Stream } from 'polyfx/stream'
import { NotFound, SeatTaken, type Ticket, type Venue } from './model.ts'

const PRICE = 40

/** Each entry names its type by this. An inferred one would be copied into its declarations without the comments. */
export type BoxOffice<C extends Caller> = ReturnType<typeof boxOffice<C, unknown>>

/** The library, written once for every kind of caller `C`. */
export function boxOffice<C extends Caller, F>({ F, one, many, held }: Facade<C, F>) {
  return (venue: Venue) => {
    const take = (raise: Raise<F, SeatTaken>, seat: string) =>
      F.chain(
        F.effect(() => venue.hold(seat)),
        (isOurs) => (isOurs ? F.of(seat) : raise(new SeatTaken(seat))),
      )
    const giveBack = (seat: string) => F.effect(() => venue.release(seat))

    return {
      /** Says what the view from a seat is like. */
      view: (seat: string, ...options: Options<C>) =>
        one(options, (raise: Raise<F, NotFound>) =>
          F.chain(
            F.effect(({ signal }) => venue.view(seat, signal)),
            (view) => (view === undefined ? raise(new NotFound(seat)) : F.of(view)),
          ),
        ),

      /** The free seats. A page is fetched only when the one before it has been read. */
      freeSeats: (...options: Options<C>) =>
        many(options, () => Stream.paginate(F, 0, (page) => F.effect(({ signal }) => venue.free(page, signal)))),

      /** Keeps a seat from others for as long as it is held. */
      hold: (seat: string, ...options: Options<C>) =>
        held(options, (raise: Raise<F, SeatTaken>) => Resource.make(F, take(raise, seat), giveBack)),

      /** Holds the seats while `pay` gets a receipt, for which it has 30 s. Unless it does, they are given back. */
      book: <E = never, R = never>(
        seats: ReadonlyArray<string>,
        pay: Callback<C, [amount: number], string, E, R>,
        ...options: Options<C>
      ): One<C, Ticket, SeatTaken | E, R> =>
        one(options, (raise, call) =>
          // Only the wait for the payment can be cancelled, so no cancel comes between a payment and its ticket.
          F.uncancellable((poll) =>
            F.fx(function* ($) {
              for (const seat of seats) {
                yield* $.bracket(take(raise, seat), (_, { _tag }) => F.when(_tag !== 'Completed', giveBack(seat)))
              }
              const receipt = yield* $(poll(F.timeout(call(pay, seats.length * PRICE), 30_000)))
              return { seats, receipt }
            }),
          ),
        ),
    }
  }
}
