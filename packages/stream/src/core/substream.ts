import type { Kind } from '@polyfx/functor'
import type { Finalizer, Outcome } from '@polyfx/monad-error'
import { withLinksOf } from './lease'
import { Machine, type Plan } from './machine'
import { type Cut, type Frame, joinCuts, Role, SKIP, Stage, tellCut } from './parts'

/** What a `Substream` gives at the end of its stream. */
export const END: unique symbol = /* @__PURE__ */ Symbol('end')

/** Reads a stream from within another, with no fiber of its own and never ahead. */
export class Substream<F> {
  readonly run: Machine<F>
  /** How many of its items the owner's downstream still has, of those that keep something open. */
  loans = 0
  /** When downstream last gave back such an item while a barrier was waiting. */
  heldUntil = -Infinity
  private item: unknown = SKIP
  private cut: Cut | undefined = undefined

  /** @param wrapClose Goes around a close that happens late, as downstream gives an item back. */
  constructor(
    private readonly owner: Machine<F>,
    plan: Plan<F>,
    private readonly wrapClose: (closing: Kind<F, unknown>) => Kind<F, unknown> = (closing) => closing,
  ) {
    const run = (this.run = new Machine(owner.F, owner.runtime, owner))
    const keep = (item: unknown): unknown => {
      this.item = item
      run.paused = true
      return SKIP
    }
    const cut = (how: Cut): void => void (this.cut = joinCuts(this.cut, how))
    run.startLater(plan, new Stage(undefined, keep, Role.Any, { cut }))
  }

  /** Pushes the owner's frame for it. `close` must unwind `run`, as it does by default. */
  hold(out: Stage, pull?: () => unknown, close: Finalizer<F> = (outcome) => this.run.unwind(outcome)): Frame<F> {
    const frame = this.owner.push(out, pull, close)
    frame.halt = () => this.run.top
    return frame
  }

  /**
   * Gives the next item, `END`, or `SKIP` if it only came nearer. It runs at most one effect, through `around`, and
   * no cancel point follows that, so an item that arrives with a cancel is kept.
   */
  step(around: (effect: Kind<F, unknown>) => Kind<F, unknown>): Kind<F, unknown> {
    const { run } = this
    const { F } = run
    const succeeded = (result: unknown): unknown => {
      run.paused = false
      run.advance(result)
      const { item } = this
      this.item = SKIP
      return item === SKIP && !run.top && run.effect === undefined ? END : item
    }
    const failed = (error: unknown): Kind<F, unknown> => {
      run.effect = undefined
      return run.recover(error) ? F.of(SKIP) : F.throwError(error)
    }
    return F.defer(() => {
      try {
        const result = run.effect === undefined ? succeeded(SKIP) : SKIP
        if (result !== SKIP || run.effect === undefined) return F.of(result)
      } catch (error) {
        return failed(error)
      }
      return around(F.handleErrorWith(F.map(run.tie(run.effect), succeeded), failed))
    })
  }

  /** The stage that passes what `step` gives on to `out`. */
  passingTo(out: Stage, onItem: () => void, onEnd: () => void): Stage {
    return new Stage(out, (item: unknown) => {
      tellCut(out, this.cut)
      this.cut = undefined
      if (item === END) return (onEnd(), SKIP)
      onItem()
      this.lend(out)
      return item
    })
  }

  /** Keeps what the last item depends on for as long as the owner's downstream does. */
  lend(out: Stage): void {
    const { owner, run } = this
    owner.putBack = run.putBack
    run.putBack = undefined
    const giveBack = run.borrow()
    if (!giveBack) return
    this.loans++
    const counted = (outcome: Outcome<unknown>): Kind<F, unknown> => {
      this.loans--
      if (run.heldBack > 0) this.heldUntil = run.runtime.monotonic()
      return this.wrapClose(giveBack(outcome))
    }
    owner.guard(out, withLinksOf(giveBack, counted))
  }
}
