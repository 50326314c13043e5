import { type Async, WaitNode } from '@polyfx/async'
import { type Kind, requireInstance } from '@polyfx/functor'
import type { Option } from 'fp-ts/Option'
import { Channel } from './channel'
import { Offerer, takeFrom } from './channel-waiters'
import { none, some } from './option'
import { readFrom } from './read'

/** A box that is empty or holds one value. Waiters are served in order of arrival. No member fails. */
export interface MVar<F, A> {
  /** Fills the box, and waits while it is full. A cancelled put has put nothing. */
  readonly put: (value: A) => Kind<F, void>
  /** Empties the box, and waits while it is empty. A cancelled take has taken nothing. */
  readonly take: Kind<F, A>
  /** Gives the value and leaves it there. If the box is empty, every reader gets the next put. It can be cancelled. */
  readonly read: Kind<F, A>
  /** Fills the box if it is empty, and says whether it did. Never waits. */
  readonly tryPut: (value: A) => Kind<F, boolean>
  /** Empties the box if it is full. Never waits. */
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

/** Makes an `MVar`. Each run makes a new one, and never fails or waits. */
export const MVar: {
  /** One that holds `value`. */
  readonly make: <F, A>(F: Async<F>, value: A) => Kind<F, MVar<F, A>>
  /** One that is empty. */
  readonly empty: <F, A>(F: Async<F>) => Kind<F, MVar<F, A>>
} = {
  make: (F, value) => make('MVar.make', F, some(value)),
  empty: <F, A>(F: Async<F>) => make<F, A>('MVar.empty', F, none),
}
