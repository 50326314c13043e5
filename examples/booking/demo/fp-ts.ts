import { pipe } from 'fp-ts/function'
import * as T from 'fp-ts/Task'
import * as TE from 'fp-ts/TaskEither'
import type { Order } from '../library/book'
import { bookTask } from '../library/fp-ts'
import { orders, type Theatre } from '../theatre'

export async function withFpTs(theatre: Theatre, log: (line: string) => void): Promise<void> {
  const controller = new AbortController()
  void theatre.next('hang').then(() => controller.abort(new Error('gave up')))

  const place = (order: Order) =>
    pipe(
      bookTask(theatre, order, controller.signal),
      TE.match(
        (left) => (left._tag === 'SeatTaken' ? `refused: ${left.message}` : left.error.message),
        (ticket) => `booked ${ticket.seats}`,
      ),
      T.tapIO((line) => () => log(line)),
    )

  await pipe(Object.values(orders), T.traverseSeqArray(place))()
}
