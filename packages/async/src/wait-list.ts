import { LinkedList, ListNode } from '@polyfx/kernel'
import { Outcome } from '@polyfx/monad-error'
import type { Canceller, Waiter } from './wait'

/**
 * One waiting fiber. It is its own `Canceller`, and leaves its list in constant time. A subclass gives `waitsOn` as
 * a getter where it can, so that the name takes no room in a waiter.
 */
export class WaitNode<A> extends ListNode implements Canceller {
  constructor(readonly waiter: Waiter<A>) {
    super()
  }

  /** Leaves the list, and ends the wait. */
  answer(outcome: Outcome<A>): void {
    this.leave()
    this.waiter.resume(outcome)
  }

  cancel(): void {
    this.answer(Outcome.cancelled)
  }
}

/** Waiters in order of arrival. */
export class WaitList<A, Node extends WaitNode<A> = WaitNode<A>> extends LinkedList<Node> {
  /** Fails every wait with an error of its own, which can then take on the frames of its fiber. */
  failEach(error: () => unknown): void {
    for (let node = this.first; node; node = this.first) node.answer(Outcome.failed(error()))
  }

  /** Ends every wait, oldest first. One that begins meanwhile is left waiting. */
  answerAll(outcome: Outcome<A>): void {
    if (this.first) for (const node of this.toArray()) if (node.isListed) node.answer(outcome)
  }
}
