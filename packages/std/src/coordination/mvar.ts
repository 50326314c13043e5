import { type Async, WaitNode } from '@polyfx/async'
import { type Kind, requireInstance } from '@polyfx/functor'
import type { Option } from 'fp-ts/Option'
import { Channel } from './channel'
import { Offerer, takeFrom } from './channel-waiters'
import { none, some } from './option'
import { readFrom } from './read'

/**
 * A box that is empty or holds one value, through which fibers hand a value to each other.
 *
 * `take` waits while the box is empty, and `put` waits while it is full. So it can be a mailbox with room for one
 * message, or a lock with a value in it: whoever has taken the value has it alone, until they put one back. For more
 * than one item use a `Queue`, and for a value that is always there, a `Ref`.
 *
 * No member fails, and the members work when destructured. Waiters are served in order of arrival.
 *
 * - A fiber that fails or is cancelled between its `take` and its `put` leaves the box empty, and the others wait for
 *   ever. Put the value back in a finalizer, or use a `Semaphore` as the lock.
 * - If a taker is cancelled just as a value arrives for it, the value goes to the next taker or back into the box. It
 *   is kept even if the box has been filled meanwhile, so for a time the box can hold more than one.
 *
 * @example
 * ```ts
 * import { IO, type URI } from 'polyfx/io'
 * import { MVar } from 'polyfx/std'
 *
 * const mailbox = await IO.runPromise(MVar.empty<URI, string>(IO))
 *
 * // The second `put` waits until the first message has been taken.
 * const sender = IO.traverse(['hello', 'goodbye'], mailbox.put)
 * const receiver = IO.tupled(mailbox.read, mailbox.take, mailbox.take)
 *
 * const [, received] = await IO.runPromise(IO.parTupled(sender, receiver))
 * console.log(received) // => [ 'hello', 'hello', 'goodbye' ]
 * ```
 */
export interface MVar<F, A> {
  /** Waits until the box is empty, and puts `value` in it. A cancelled `put` has put nothing. */
  readonly put: (value: A) => Kind<F, void>
  /** Waits until the box is full, and removes and returns its value. A cancelled `take` has taken nothing. */
  readonly take: Kind<F, A>
  /**
   * Returns the value and leaves it in the box. If the box is empty it waits, and every waiting reader gets the value
   * of the next `put`. The wait can be cancelled.
   */
  readonly read: Kind<F, A>
  /** Fills the box if it is empty, and returns whether it did. Never waits. */
  readonly tryPut: (value: A) => Kind<F, boolean>
  /** Empties the box and returns `Some` of its value, or returns `None` if it is empty. Never waits. */
  readonly tryTake: Kind<F, Option<A>>
}

class MVarPut<A> extends Offerer<A> {
  override get waitsOn(): string {
    return 'MVar.put'
  }
}

class MVarRead<A> extends WaitNode<A> {
  get waitsOn(): string {
    return 'MVar.read'
  }
}

function make<F, A>(where: string, F: Async<F>, initial: Option<A>): Kind<F, MVar<F, A>> {
  requireInstance(where, F, 'Async')
  const { later, wait } = F
  return later(() => {
    const channel = new Channel<A>('MVar', 1, 'wait')
    if (initial._tag === 'Some') channel.tryOffer(initial.value)
    return {
      put: (value) => wait((waiter) => channel.offer(value, waiter, undefined, MVarPut)),
      take: takeFrom(F, channel),
      read: wait<A>((waiter) => readFrom(channel, waiter, MVarRead)),
      tryPut: (value) => later(() => channel.tryOffer(value)),
      tryTake: later(() => channel.tryTake()),
    }
  })
}

/** Effects that make a new `MVar` each time they are run, and never fail or wait. */
export const MVar: {
  /** Makes a box that holds `value`. */
  readonly make: <F, A>(F: Async<F>, value: A) => Kind<F, MVar<F, A>>
  /** Makes an empty box. There is no value to infer the type from, so name it: `MVar.empty<F, string>(F)`. */
  readonly empty: <F, A>(F: Async<F>) => Kind<F, MVar<F, A>>
} = {
  make: (F, value) => make('MVar.make', F, some(value)),
  empty: <F, A>(F: Async<F>) => make<F, A>('MVar.empty', F, none),
}
