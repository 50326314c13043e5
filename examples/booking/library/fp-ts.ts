import { toError } from 'fp-ts/Either'
import { identity, pipe } from 'fp-ts/function'
import * as TE from 'fp-ts/TaskEither'
import { toTaskEither } from 'polyfx/fp-ts'
import { IO, type URI } from 'polyfx/io'
import { type Raise, withRaise } from 'polyfx/std'
import { book, type Order, type SeatTaken, type Ticket, type Venue } from './book'

/** Any failure but a `SeatTaken`, or the reason of a cancel. */
export interface Stopped {
  readonly _tag: 'Stopped'
  readonly error: Error
}

/** For fp-ts. A TaskEither has no cancel of its own, so it takes a signal. */
export const bookTask = (
  venue: Venue,
  order: Order,
  signal?: AbortSignal,
): TE.TaskEither<SeatTaken | Stopped, Ticket> => {
  const booking = withRaise(IO, (raise: Raise<URI, SeatTaken>) => book(IO, raise, venue, order))
  return pipe(
    toTaskEither(IO, booking, { signal }),
    TE.mapLeft((error): Stopped => ({ _tag: 'Stopped', error: toError(error) })),
    TE.flatMapEither(identity),
  )
}
