import type { Concurrent } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { done, type Finalizer, type Outcome, runFinalizer } from '@polyfx/monad-error'

/**
 * A finalizer that waits for its last user. The users are the stream that installed it, the leases made inside it,
 * and each item that was read ahead while it was the innermost. So a buffer cannot close a connection that one of
 * its items still needs.
 */
export class Lease<F> {
  private users = 1
  private outcome: Outcome<unknown> = done

  constructor(
    private readonly F: Concurrent<F>,
    readonly outer: Lease<F> | undefined,
    private readonly close: Finalizer<F>,
  ) {
    outer?.borrow()
  }

  /** Adds a user, who must `giveBack`. */
  borrow(): this {
    this.users++
    return this
  }

  /** Ends an item's use. If that went badly, it did so for every lease around this one too. */
  giveBack(outcome: Outcome<unknown>): Kind<F, unknown> {
    if (outcome._tag !== 'Completed') for (let lease = this.outer; lease; lease = lease.outer) lease.note(outcome)
    return this.leave(outcome)
  }

  /** Ends one use, and closes if it was the last. The caller must have masked it. */
  leave(outcome: Outcome<unknown>): Kind<F, unknown> {
    const { F, outer } = this
    this.note(outcome)
    if (--this.users > 0) return F.unit
    const closing = runFinalizer(F, this.close, this.outcome)
    if (!outer) return closing
    // While the outer one has other users, it hears of a failure only if nothing handles that.
    return F.guaranteeCase(closing, (closed) => outer.leave(outer.users === 1 ? closed : done))
  }

  private note(outcome: Outcome<unknown>): void {
    if (this.outcome._tag === 'Completed' && outcome._tag !== 'Completed') this.outcome = outcome
  }
}
