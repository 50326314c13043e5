/*
 * The machine that runs a stream.
 *
 * Sources are frames on a stack, and operators are stages in a list. The machine pulls an item from the top frame
 * and carries it down that frame's stages. A stage may push frames, as `chain` does, and those are used up before
 * the frame below is pulled again.
 *
 * - A chunk, such as an array or a page, is one frame, walked in a plain loop. Its items still travel singly, so
 *   nothing is read, and no function called, for an item that will not be wanted.
 * - A frame or stage that needs an effect calls `await` and gives `SKIP`. The effect's result then enters at the
 *   stage that it named. Only such effects, and giving way to other fibers, go through `F`.
 * - The stack and the list are on the heap and are walked by loops, so no nesting overflows the call stack.
 * - While a `Resource.linked` is held, the machine runs tied to it. Its failure enters where the resource's item did.
 * - The frames of an operator's upstream are those above the one that was on top when it opened.
 * - A frame that is wanted no more is halted at once, and closed when downstream has done with its last item.
 * - `concat` and the handlers are barriers, which go on only when upstream has closed. See `pending-closes`.
 */
import type { Runtime } from '@polyfx/async'
import type { Concurrent } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { done, tied } from '@polyfx/monad-error'
import type { Lease } from './lease'
import { type Frame, reaches, Role, SKIP, type Stage, stageWith } from './parts'
import { floorOf, PendingCloses } from './pending-closes'
import { Stack } from './stack'

/** A stream, without its types and methods. */
export interface Plan<F> {
  /** The stream that an operator reads, which is opened next. */
  readonly source?: Plan<F>
  /** Makes the state of one run, and gives the stage for the items of `source`. It calls none of the user's code. */
  readonly open: (run: Machine<F>, out: Stage) => Stage | void
}

/** Quick items may be followed by slow ones, and the runtime reads its clock only at every so many questions. */
const MAX_UNASKED = 8

/** Asking for the type first spares the engine its general comparison. */
const isSkip = (item: unknown): boolean => typeof item === 'symbol' && item === SKIP

/** One run of a plan, on one fiber. */
export class Machine<F> extends Stack<F> {
  /** What must run before the next item. */
  effect: Kind<F, unknown> | undefined = undefined
  /** Set by a consumer that wants no more for now. */
  paused = false
  /** Where the result of `effect`, or a failure, enters. */
  private at: Stage | undefined = undefined

  /** Whether `concat` and the handlers wait for resources that items read ahead still hold. Inner runs inherit it. */
  waitsForCloses: boolean
  /** How many barriers are waiting now, in it and in the runs inside it. */
  heldBack = 0
  /** Returns the last item to its source, if that can be done. An effect or a further pull unsets it. */
  putBack: (() => void) | undefined = undefined
  /** With it, a run that has nothing left to do but to close stops short of that. */
  leavesOpen = false
  private pending: ReadonlyArray<PendingCloses<F>> | undefined = undefined
  private lastSearch: { readonly out: Stage; readonly found: PendingCloses<F> | undefined } | undefined = undefined

  /** @param owner The run that reads this one. */
  constructor(
    F: Concurrent<F>,
    readonly runtime: Runtime,
    private readonly owner?: Machine<F>,
  ) {
    super(F)
    this.waitsForCloses = owner?.waitsForCloses ?? true
  }

  start(plan: Plan<F>, out: Stage): typeof SKIP {
    let stage = out
    for (let part: Plan<F> | undefined = plan; part; part = part.source) stage = part.open(this, stage) ?? stage
    return SKIP
  }

  /** Starts `plan` once the frames that are pushed after this call are gone. */
  startLater(plan: Plan<F>, out: Stage): Frame<F> {
    return this.push(out, () => (this.pop(), this.start(plan, out)))
  }

  /** Has `effect` run next. Its result, an item or `SKIP`, and its failure enter at `out`. */
  await(effect: Kind<F, unknown>, out: Stage): typeof SKIP {
    this.effect = this.pending ? this.watched(effect, out) : effect
    this.at = out
    this.putBack = undefined
    return SKIP
  }

  failAt(out: Stage): void {
    this.at = out
  }

  holdBack(change: 1 | -1): void {
    this.heldBack += change
    for (let run = this.owner; run; run = run.owner) run.heldBack += change
  }

  forget(pending: PendingCloses<F>): void {
    const left = this.pending?.filter((other) => other !== pending)
    this.pending = left?.length ? left : undefined
    this.lastSearch = undefined
  }

  /** Carries `item` on, and then further items, until the end, a pause or the need for an effect. `recover` a throw. */
  advance(item: unknown): void {
    const { F } = this
    const { shouldYield } = this.runtime
    let stage = this.at
    this.effect = undefined
    try {
      // The longer it is not told to yield, the quicker its items must be, and the less often it asks.
      for (let asked = 0, untilAsking = 1; ; untilAsking--) {
        if (isSkip(item)) stage = undefined
        while (stage !== undefined) {
          const { step, role }: Stage = stage
          stage = stage.next
          // A call for each role, as the engine predicts and inlines by call site.
          if (role === Role.Map) item = step(item as never)
          else if (role === Role.Filter ? !step(item as never) : isSkip((item = step(item as never)))) break
        }
        const { top } = this
        if (top === undefined || this.effect !== undefined || this.paused) return
        stage = top.out
        this.putBack = undefined
        if (top.pull === undefined) {
          if (this.leavesOpen && this.isSpent()) return
          item = this.await(this.closing(), stage)
        } else if (untilAsking > 0) item = top.pull()
        else if (shouldYield()) item = this.await(F.as(F.cede, SKIP), stage)
        else {
          untilAsking = Math.min(1 + (++asked >> 6), MAX_UNASKED)
          item = top.pull()
        }
      }
    } catch (error) {
      this.at = stage
      throw error
    }
  }

  /**
   * Hands a failure of `advance` or `effect` to the first stage downstream that takes it, and says whether there was
   * one.
   */
  recover(error: unknown): boolean {
    const stage = stageWith('recover', this.at)
    stage?.hooks?.recover?.(error)
    return stage !== undefined
  }

  /** Runs to the end. After a failure or a cancel, the caller must `unwind`. */
  drive(): Kind<F, void> {
    const { unit, of, chain, handleErrorWith, throwError } = this.F
    /** Runs `first` and the effects that follow it, for as long as the links stay the same. */
    const span = (first: Kind<F, unknown>): Kind<F, void> => {
      const { linked } = this
      const nextSpan = (): Kind<F, void> => (this.effect === undefined ? unit : span(this.effect))
      const proceed = (item: unknown): Kind<F, void> => {
        this.advance(item)
        if (this.effect !== undefined && this.linked === linked) return chain(this.effect, proceed)
        return linked ? unit : nextSpan()
      }
      return linked ? chain(this.tie(chain(first, proceed)), nextSpan) : chain(first, proceed)
    }
    const loop = (): Kind<F, void> =>
      handleErrorWith(span(of(SKIP)), (error) => (this.recover(error) ? loop() : throwError(error)))
    return loop()
  }

  /** `work`, tied to the links that are held. Those that a failure has overtaken are only waiting to be closed. */
  tie<A>(work: Kind<F, A>): Kind<F, A> {
    const { F, linked } = this
    if (!linked) return work
    return linked.reduceRight((inner, { links, frame }) => {
      if (frame.ending) return inner
      let ownError: unknown = SKIP
      const watched = F.mapError(inner, (error) => (ownError = error))
      return F.mapError(tied(links, watched), (error) => {
        if (error !== ownError) this.at = frame.out
        return error
      })
    }, work)
  }

  /** Makes `frame`, which has just been pushed, a barrier. */
  markBarrier(frame: Frame<F>): void {
    frame.isBarrier = true
    this.lastSearch = undefined
  }

  /** Has the nearest barrier that `lease` is upstream of wait for it, if there is one. */
  protected outlives(lease: Lease<F>, out: Stage): void {
    if (!this.waitsForCloses) return
    // Nested resources close one after another, and each would search the whole stack.
    if (this.lastSearch?.out !== out) this.lastSearch = { out, found: this.pendingFor(out) }
    this.lastSearch.found?.add(lease, out)
  }

  /** What waits for the closes that would enter at `out`. It is put in, just above its barrier, if it is not there yet. */
  private pendingFor(out: Stage): PendingCloses<F> | undefined {
    const handler = stageWith('barrier', out)
    const [above, floor] = floorOf(this.top, out, handler?.hooks?.barrier?.base)
    const isNearer = (gate: Stage): boolean => reaches(out, gate) && (!handler || reaches(gate, handler))
    if (floor?.gate && isNearer(floor.gate)) return this.pending?.find(({ frame }) => frame === floor)
    const gate = floor?.isBarrier && isNearer(floor.out) ? floor.out : handler
    if (!gate) return undefined
    const pending = new PendingCloses(this, floor, gate, handler)
    this.pending = [...(this.pending ?? []), pending]
    if (above) above.below = pending.frame
    else this.top = pending.frame
    return pending
  }

  private watched(effect: Kind<F, unknown>, out: Stage): Kind<F, unknown> {
    return this.pending?.reduce((inner, pending) => pending.watch(inner, out), effect) ?? effect
  }

  /** Whether only closes are left, and no handler waits for those. */
  private isSpent(): boolean {
    for (let frame = this.top; frame; frame = frame.below)
      if (frame.pull || stageWith('recover', frame.out)) return false
    return true
  }

  private closing(): Kind<F, unknown> {
    return this.F.uncancellable(() => this.F.as(this.closeTop(done), SKIP))
  }
}
