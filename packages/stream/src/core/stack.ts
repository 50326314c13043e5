import type { Concurrent } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { done, type Finalizer, type Link, type Outcome, runFinalizer, unwind } from '@polyfx/monad-error'
import { Lease } from './lease'
import { Frame, haltFrames, reaches, type Stage, stageWith } from './parts'

/**
 * All that one run has open, newest on top. A frame with a `close` leaves only under a mask, as it is closed, so
 * wherever a cancel lands, `unwind` finds exactly what is left.
 */
export abstract class Stack<F> {
  top: Frame<F> | undefined = undefined
  /** The innermost finalizer that an item from here may depend on. */
  private lease: Lease<F> | undefined = undefined
  private isUnwinding = false

  /** The frames that hold a `Resource.linked`, oldest first. */
  protected linked: ReadonlyArray<{ readonly links: ReadonlyArray<Link<F>>; readonly frame: Frame<F> }> | undefined =
    undefined

  constructor(readonly F: Concurrent<F>) {}

  /** The stream has done with `lease`, whose frame was on top, but items that were read ahead have not. */
  protected abstract outlives(lease: Lease<F>, out: Stage): void

  push(out: Stage, pull: (() => unknown) | undefined, close?: Finalizer<F>): Frame<F> {
    return (this.top = new Frame(this.top, out, pull, close))
  }

  /**
   * Removes the top frame, which has nothing to close. Doing so before its last item keeps recursion in constant
   * memory.
   */
  pop(): void {
    this.top = (this.top as Frame<F>).below
  }

  /** Installs a finalizer for all that is pushed after it. With none, it does nothing. */
  guard(out: Stage, close: Finalizer<F> | undefined): void {
    if (!close) return
    const { linked } = this
    const lease = (this.lease = new Lease(this.F, this.lease, close))
    const frame = this.push(out, undefined, (outcome) => {
      this.lease = lease.outer
      this.linked = linked
      if (lease.isBorrowed && !this.isUnwinding) this.outlives(lease, frame.out)
      return lease.leave(outcome)
    })
    if (close.links) this.linked = [...(linked ?? []), { links: close.links, frame }]
  }

  /**
   * Keeps open what the last item depends on, until the finalizer that it returns is run. That finalizer carries the
   * links of linked resources, except those whose failure a handler in this run would catch.
   */
  borrow(): Finalizer<F> | undefined {
    const lease = this.lease?.borrow()
    if (!lease) return undefined
    const giveBack = (outcome: Outcome<unknown>): Kind<F, unknown> => lease.giveBack(outcome)
    const links = this.linked?.flatMap(({ links, frame }) => (stageWith('recover', frame.out) ? [] : links))
    return links?.length ? Object.assign(giveBack, { links }) : giveBack
  }

  /**
   * Stops the frames above `base` from giving more. They close once they are on top, and fail into `out`.
   * `beneath` pushes what is to follow them.
   */
  retire(base: Frame<F> | undefined, out: Stage, ending?: Outcome<unknown>, beneath?: () => void): void {
    const { top } = this
    const open: Frame<F>[] = []
    let floor = top
    // A wait for a barrier downstream may have been put in since `base` was on top.
    for (; floor && floor !== base && !(floor.gate && reaches(out, floor.gate)); floor = floor.below) {
      if (floor.close) open.push(floor)
    }
    haltFrames(top, floor)
    this.top = floor
    beneath?.()
    for (const frame of open.reverse()) {
      frame.below = this.top
      frame.out = out
      frame.isBarrier = false
      if (frame.gate) frame.gate = out
      else frame.pull = undefined
      frame.ending ??= ending
      this.top = frame
    }
  }

  /** Closes and removes the top frame. The caller must have masked it. */
  closeTop(outcome: Outcome<unknown>): Kind<F, unknown> {
    const { close, ending = outcome } = this.top as Frame<F>
    this.pop()
    return close ? runFinalizer(this.F, close, ending) : this.F.unit
  }

  /** Closes every frame, as nested brackets would. The caller must have masked it. */
  unwind(ending: Outcome<unknown>): Kind<F, void> {
    this.isUnwinding = true
    haltFrames(this.top)
    const pop = (): Finalizer<F> | undefined => {
      while (this.top && !this.top.close) this.pop()
      return this.top && ((outcome) => this.closeTop(outcome))
    }
    return unwind(this.F, pop, ending._tag === 'Completed' ? done : ending)
  }
}
