import type { Concurrent } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { closeAs, Lease } from './lease'
import { type Close, COMPLETED, Frame, type Stage } from './parts'

/**
 * All that one run has open, newest on top. A frame with a `close` leaves only under a mask, as it is closed, so
 * wherever a cancel lands, `unwind` finds exactly what is left.
 */
export class Stack<F> {
  top: Frame<F> | undefined = undefined
  /** The innermost finalizer that an item from here may depend on. */
  lease: Lease<F> | undefined = undefined

  constructor(readonly F: Concurrent<F>) {}

  push(out: Stage, pull: (() => unknown) | undefined, close?: Close<F>): Frame<F> {
    return (this.top = new Frame(this.top, out, pull, close))
  }

  /** Removes the top frame, which has no `close`. Doing so before its last item keeps recursion in constant memory. */
  pop(): void {
    this.top = (this.top as Frame<F>).below
  }

  /** Installs a finalizer for all that is pushed after it. */
  guard(out: Stage, close: Close<F>): void {
    const lease = (this.lease = new Lease(this.F, this.lease, close))
    this.push(out, undefined, (outcome) => {
      this.lease = lease.outer
      return lease.leave(outcome)
    })
  }

  /** Keeps a lease that was borrowed for the next item until downstream has done with that item. */
  adopt(out: Stage, lease: Lease<F> | undefined): void {
    if (lease) this.guard(out, (outcome) => lease.giveBack(outcome))
  }

  /**
   * Stops the frames above `base` from giving more. They close once they are on top, and fail into `out`.
   * `beneath` pushes what is to follow them.
   */
  retire(base: Frame<F> | undefined, out: Stage, ending?: Outcome<unknown>, beneath?: () => void): void {
    const open: Frame<F>[] = []
    for (let frame = this.top; frame && frame !== base; frame = frame.below) if (frame.close) open.push(frame)
    this.top = base
    beneath?.()
    for (const frame of open.reverse()) {
      frame.below = this.top
      frame.out = out
      frame.pull = undefined
      frame.ending ??= ending
      this.top = frame
    }
  }

  /** Closes and removes the top frame. The caller must have masked it. */
  closeTop(outcome: Outcome<unknown>): Kind<F, unknown> {
    const { close, ending = outcome } = this.top as Frame<F>
    this.pop()
    return close ? closeAs(this.F, close, ending) : this.F.unit
  }

  /** Closes every frame, as nested brackets would. The caller must have masked it. */
  unwind(ending: Outcome<unknown>): Kind<F, void> {
    const { F } = this
    const next = (outcome: Outcome<unknown>): Kind<F, void> => {
      while (this.top && !this.top.close) this.pop()
      if (!this.top) return outcome !== first && outcome._tag === 'Failed' ? F.throwError(outcome.error) : F.unit
      return F.redeemWith(
        this.closeTop(outcome),
        (error) => next(Outcome.failed(error)),
        () => next(outcome),
      )
    }
    const first = ending._tag === 'Completed' ? COMPLETED : ending
    return F.chain(F.of(first), next)
  }
}
