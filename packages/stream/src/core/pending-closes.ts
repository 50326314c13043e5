/*
 * Reading ahead must not change what a `concat` or a handler sees. But a stream may be over while items that need its
 * resources are still in a buffer, and then those close later, on the fiber that has done with the last item.
 *
 * So such a lease is put on a frame of this kind, just above the nearest barrier that it is upstream of. The frame holds
 * the stream back until they have all closed. If a close fails and there is a handler, the failure comes back here, and
 * enters where it would have with no buffer. With none it ends the run from where it is, and this frame waits for that.
 */
import type { Concurrent } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import type { Lease } from './lease'
import { Frame, reaches, SKIP, type Stage } from './parts'
import { Signal } from './signal'
import { type Stop, stoppable } from './stoppable'

/** What a `PendingCloses` needs of its run. */
interface Owner<F> {
  readonly F: Concurrent<F>
  await(effect: Kind<F, unknown>, out: Stage): unknown
  /** Has the failure that is about to be thrown enter at `out`. */
  failAt(out: Stage): void
  /** Counts a wait for downstream that begins, or with -1 ends. */
  holdBack(change: 1 | -1): void
  /** Is told that `pending` has left the stack. */
  forget(pending: PendingCloses<F>): void
}

/** The leases that a barrier waits for. */
export class PendingCloses<F> {
  readonly frame: Frame<F>
  private readonly changed: Signal<F>
  private open = 0
  private isOver = false
  private isWaiting = false
  /** Whether downstream has failed or stopped, so that what follows must never begin. */
  private isDoomed = false
  private failure: { readonly error: unknown; readonly out: Stage } | undefined = undefined
  /** The failures that came after another. */
  private readonly later: unknown[] = []
  private stopRead: Stop | undefined = undefined

  /** @param handler The nearest handler downstream of the leases. */
  constructor(
    private readonly run: Owner<F>,
    below: Frame<F> | undefined,
    gate: Stage,
    private readonly handler: Stage | undefined,
  ) {
    this.changed = new Signal(run.F, 'downstream to finish with a resource')
    this.frame = new Frame(
      below,
      gate,
      () => this.pull(),
      (outcome) => this.close(outcome),
    )
    this.frame.gate = gate
  }

  /** Waits for `lease` too. Its failure would have entered at `out`. */
  add(lease: Lease<F>, out: Stage): void {
    this.open++
    lease.listener = { closed: (outcome, wasAbandoned) => this.closed(outcome, wasAbandoned, out) }
  }

  /** `effect`, such that a close that fails stops it, if it is upstream of the handler. It may be a long wait. */
  watch(effect: Kind<F, unknown>, out: Stage): Kind<F, unknown> {
    const { F } = this.run
    if ((this.open === 0 && !this.failure) || !reaches(out, this.handler)) return effect
    if (this.failure) return this.failing()
    return stoppable(F, effect, 'its source', (stop) => {
      this.stopRead = stop
      if (this.failure) this.interrupt()
      return () => void (this.stopRead = undefined)
    })
  }

  private failing(): Kind<F, never> {
    const { F } = this.run
    return F.defer(() => F.throwError(this.takeFailure()))
  }

  private interrupt(): void {
    this.stopRead?.(() => Outcome.failed(this.takeFailure()))
  }

  private takeFailure(): unknown {
    const { error, out } = this.failure as NonNullable<typeof this.failure>
    this.failure = undefined
    // After a `take`, the way that it would have gone is no more.
    this.run.failAt(reaches(this.frame.out, this.handler) ? out : this.frame.out)
    return error
  }

  private closed(outcome: Outcome<unknown>, wasAbandoned: boolean, out: Stage): boolean {
    const isFailure = outcome._tag === 'Failed'
    const isTaken = isFailure && this.handler !== undefined && !this.isOver
    this.open--
    this.isDoomed ||= wasAbandoned || (isFailure && !isTaken)
    if (isTaken && (this.failure || this.frame.ending)) this.later.push(outcome.error)
    else if (isTaken) this.failure = { error: outcome.error, out }
    if (this.failure) this.interrupt()
    this.changed.notify()
    return isTaken
  }

  private pull(): unknown {
    const { run, frame } = this
    this.setWaiting(false)
    if (this.failure && !frame.ending) return run.await(this.failing(), frame.out)
    if (this.open === 0 && !this.isDoomed) return ((frame.pull = undefined), SKIP)
    this.setWaiting(true)
    return run.await(this.changed.next(), frame.out)
  }

  private setWaiting(isWaiting: boolean): void {
    if (isWaiting !== this.isWaiting) this.run.holdBack(isWaiting ? 1 : -1)
    this.isWaiting = isWaiting
  }

  /** A failure that no handler has got is reported. */
  private close(outcome: Outcome<unknown>): Kind<F, unknown> {
    const { F } = this.run
    this.isOver = true
    this.setWaiting(false)
    this.run.forget(this)
    const unseen = [...(this.failure ? [this.failure.error] : []), ...this.later]
    return F.traverse(
      unseen.filter((error) => outcome._tag !== 'Failed' || error !== outcome.error),
      F.reportError,
    )
  }
}

/**
 * Searches down from `top` for the first frame that is `base`, a barrier downstream of `out`, or a wait for such a
 * barrier. Returns it with the frame above it.
 */
export function floorOf<F>(
  top: Frame<F> | undefined,
  out: Stage,
  base: unknown,
): [above: Frame<F> | undefined, floor: Frame<F> | undefined] {
  let [above, floor] = [undefined as Frame<F> | undefined, top]
  for (; floor && floor !== base; [above, floor] = [floor, floor.below]) {
    const gate = floor.isBarrier ? floor.out : floor.gate
    if (gate && reaches(out, gate)) break
  }
  return [above, floor]
}
