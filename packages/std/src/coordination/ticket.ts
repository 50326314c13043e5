/*
 * Waiting for something that must not be lost: an item or a permit.
 *
 * Handing it over with the wake-up would not do. A woken fiber runs later, and may be cancelled or lose a race
 * before that, with the thing in its hands. So the thing is only set aside, and the fiber claims it in the first
 * step that it takes. If it is cancelled first, it forfeits its ticket, and the thing goes to the next in line.
 */
import { type Async, type Host, type Waiter, WaitNode } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import { Outcome, type Poll } from '@polyfx/monad-error'

/** A place in line. Its waiter is resumed when it may claim. */
export abstract class Ticket<A> extends WaitNode<void> {
  /** Takes what was set aside. A throw is a failure. */
  abstract claim(): A

  /**
   * Leaves the line and passes on what was set aside. It may be called twice. `waitInLine` calls it after `claim`
   * only if its `then` is cancelled.
   */
  abstract forfeit(): void

  override cancel(): void {
    this.forfeit()
    this.waiter.resume(Outcome.cancelled)
  }
}

/**
 * Joins a line, waits and claims. The effect is good for one run, so build it inside `defer`, or inside a mask whose
 * `poll` you pass. `then` runs in the step of the claim.
 */
export function waitInLine<F, A, B = A>(
  F: Async<F>,
  join: (waiter: Waiter<void>, host: Host) => Ticket<A>,
  poll: Poll<F> = (fa) => fa,
  then: (claimed: A) => Kind<F, B> = F.of as never,
): Kind<F, B> {
  let ticket: Ticket<A> | undefined
  return F.onCancel(
    F.chain(poll(F.wait<void>((waiter, host) => (ticket = join(waiter, host)))), () =>
      then((ticket as Ticket<A>).claim()),
    ),
    F.later(() => ticket?.forfeit()),
  )
}
