import type { Concurrent } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { done, type Finalizer, type Outcome, runFinalizer } from '@polyfx/monad-error'

/** Waits for a lease that its stream has left. */
export interface CloseListener {
  /** `outcome` is that of the close. The result says whether the listener has taken its failure. */
  closed(outcome: Outcome<unknown>, wasAbandoned: boolean): boolean
}

/**
 * A finalizer that waits for its last user. The users are the stream that installed it, the leases made inside it,
 * and each item that was read ahead while it was the innermost. So a buffer cannot close a connection that one of
 * its items still needs.
 */
export class Lease<F> {
  listener: CloseListener | undefined = undefined
  private users = 1
  private outcome: Outcome<unknown> = done
  /** Whether its stream is still a user. */
  private isHeld = true
  /** Whether the work on one of its items has failed or been cancelled. */
  private isAbandoned = false

  constructor(
    private readonly F: Concurrent<F>,
    readonly outer: Lease<F> | undefined,
    private readonly close: Finalizer<F>,
  ) {
    outer?.borrow()
  }

  /** Whether it has a user besides its stream. */
  get isBorrowed(): boolean {
    return this.users > 1
  }

  /** Adds a user, who must `giveBack`. */
  borrow(): this {
    this.users++
    return this
  }

  /** Ends an item's use. If that went badly, it did so for every lease around this one too. The caller must mask it. */
  giveBack(outcome: Outcome<unknown>): Kind<F, unknown> {
    if (outcome._tag !== 'Completed') {
      this.isAbandoned = true
      for (let lease = this.outer; lease; lease = lease.outer) {
        lease.note(outcome)
        lease.isAbandoned = true
      }
    }
    return this.release(outcome)
  }

  /** Ends the stream's use. The caller must mask it. */
  leave(outcome: Outcome<unknown>): Kind<F, unknown> {
    this.isHeld = false
    return this.release(outcome)
  }

  /** Ends one use, and closes if it was the last. */
  private release(outcome: Outcome<unknown>): Kind<F, unknown> {
    const { F, outer, listener } = this
    this.note(outcome)
    if (--this.users > 0) return F.unit
    const own = runFinalizer(F, this.close, this.outcome)
    // While the stream still holds the outer lease, a failure here reaches that lease through the stream, and only if
    // no handler catches it.
    const closing = outer ? F.guaranteeCase(own, (closed) => outer.release(outer.isHeld ? done : closed)) : own
    if (!listener) return closing
    return F.redeemWith(
      closing,
      (error) => (listener.closed({ _tag: 'Failed', error }, this.isAbandoned) ? F.unit : F.throwError(error)),
      () => (listener.closed(done, this.isAbandoned), F.unit),
    )
  }

  private note(outcome: Outcome<unknown>): void {
    if (this.outcome._tag === 'Completed' && outcome._tag !== 'Completed') this.outcome = outcome
  }
}

/** `close`, with the links of the finalizer that it wraps. Without them, a linked fiber's failure would reach nobody. */
export const withLinksOf = <F>({ links }: Finalizer<F>, close: Finalizer<F>): Finalizer<F> =>
  Object.assign(close, { links })
