import type { Kind } from '@polyfx/functor'
import { Machine, type Plan } from './machine'
import { SKIP, Stage } from './parts'

/** What a `Substream` gives at the end of its stream. */
export const END: unique symbol = /* @__PURE__ */ Symbol('end')

/** Reads a stream from within another, with no fiber of its own and never ahead. Its owner must unwind `run`. */
export class Substream<F> {
  readonly run: Machine<F>
  private item: unknown = SKIP

  constructor(
    private readonly owner: Machine<F>,
    plan: Plan<F>,
  ) {
    const run = (this.run = new Machine(owner.F, owner.runtime))
    const keep = (item: unknown): unknown => {
      this.item = item
      run.paused = true
      return SKIP
    }
    run.startLater(plan, new Stage(undefined, keep))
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

  /** Keeps what the last item depends on for as long as the owner's downstream does. */
  lend(out: Stage): void {
    this.owner.guard(out, this.run.borrow())
  }
}
