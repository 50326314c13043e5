import type { Concurrent, Kind } from 'polyfx'
import type { Raise } from 'polyfx/std'

/** What the library needs of a box office. */
export interface Venue {
  /** Gives `false` if someone else has the seat. */
  readonly hold: (seat: string) => Promise<boolean>
  readonly release: (seat: string) => Promise<void>
  readonly pay: (card: string, signal: AbortSignal) => Promise<void>
}

export interface Order {
  readonly seats: ReadonlyArray<string>
  readonly card: string
}

export interface Ticket {
  readonly seats: string
}

export class SeatTaken extends Error {
  readonly _tag = 'SeatTaken'

  constructor(readonly seat: string) {
    super(`${seat} is taken`)
  }
}

/**
 * The library, written once: holds every seat, and then takes the payment. Unless all of that succeeds, the seats are
 * given back, whether one was taken, the payment failed or the caller cancelled.
 */
export const book = <F>(F: Concurrent<F>, raise: Raise<F, SeatTaken>, venue: Venue, order: Order): Kind<F, Ticket> =>
  // Only the wait for the payment can be cancelled, so no cancel comes between a payment and its ticket.
  F.uncancellable((poll) =>
    F.fx(function* ($) {
      for (const seat of order.seats) {
        const holding = F.chain(
          F.effect(() => venue.hold(seat)),
          (held) => F.when(!held, raise(new SeatTaken(seat))),
        )
        const releasing = F.effect(() => venue.release(seat))
        yield* $.bracket(holding, (_, outcome) => F.when(outcome._tag !== 'Completed', releasing))
      }
      const paying = F.effect(({ signal }) => venue.pay(order.card, signal))
      yield* $(poll(F.timeout(paying, 30_000)))
      return { seats: order.seats.join(' and ') }
    }),
  )
