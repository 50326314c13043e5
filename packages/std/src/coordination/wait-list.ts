import type { Canceller, Waiter } from '@polyfx/async'
import { Outcome } from '@polyfx/monad-error'

/** The answer to a wait that gives nothing. */
export const done: Outcome<void> = { _tag: 'Completed', value: undefined }

interface Link {
  previous: Link
  next: Link
}

/**
 * One waiting fiber. It is its own `Canceller`, and leaves its list in constant time. A subclass gives `waitsOn` as
 * a getter where it can, so that the name takes no room in a waiter.
 */
export class WaitNode<A> implements Link, Canceller {
  previous: Link = this
  next: Link = this

  constructor(readonly waiter: Waiter<A>) {}

  get isListed(): boolean {
    return this.next !== this
  }

  leave(): void {
    this.previous.next = this.next
    this.next.previous = this.previous
    this.previous = this.next = this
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

/** Waiters in order of arrival. They form a ring with the list itself, so a node needs no pointer to it. */
export class WaitList<A, Node extends WaitNode<A> = WaitNode<A>> implements Link {
  previous: Link = this
  next: Link = this

  get first(): Node | undefined {
    return this.next === this ? undefined : (this.next as Node)
  }

  add(node: Node): Node {
    node.previous = this.previous
    node.next = this
    this.previous = this.previous.next = node
    return node
  }

  /** Fails every wait with an error of its own, which can then take on the frames of its fiber. */
  failEach(error: () => unknown): void {
    for (let node = this.first; node; node = this.first) node.answer(Outcome.failed(error()))
  }

  /** Ends every wait, oldest first. One that begins meanwhile is left waiting. */
  answerAll(outcome: Outcome<A>): void {
    if (!this.first) return
    const batch = new WaitList<A>()
    batch.next = this.next
    batch.previous = this.previous
    batch.next.previous = batch.previous.next = batch
    this.previous = this.next = this
    for (let node = batch.first; node; node = batch.first) node.answer(outcome)
  }
}
