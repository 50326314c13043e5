import type { AwaitedExit } from '@polyfx/concurrent'
import { type Finalizer, Outcome } from '@polyfx/monad-error'

/** Stands where an item would, to say that there is none this time. Every copy of polyfx has the same one. */
export const SKIP: unique symbol = /* @__PURE__ */ Symbol.for('polyfx/Stream.skip')

/** Ends a wait that has no item to give. */
export const SKIPPED: Outcome<unknown> = /* @__PURE__ */ Outcome.completed(SKIP)

/** The `onExit` of a fiber that the stream waits for, so that its reports show the lines that ran the stream. */
export const awaited = <A>(resume: (outcome: Outcome<A>) => void): AwaitedExit<A> => ({ resume, isAwaited: true })

/** What a stage's step gives: an item or `SKIP`, always an item, or whether the item passes. */
export const enum Role {
  Any,
  Map,
  Filter,
}

/** How the items so far were cut off. What follows may go on where they stopped, or else begins anew. */
export const enum Cut {
  Short = 1,
  Restart,
}

/** What the few stages that care for more than items have. */
export interface StageHooks {
  /** Takes a failure from upstream, which otherwise passes the stage by. It is unset once upstream is over. */
  recover?: ((error: unknown) => void) | undefined
  /** Of a handler that goes on only when upstream has closed: the frame below those of upstream. */
  readonly barrier?: { readonly base: unknown } | undefined
  /** Takes the news that upstream was cut off, which otherwise passes the stage by. */
  readonly cut?: (how: Cut) => void
}

/** One operator on an item's way downstream. The last stage is the consumer. */
export class Stage {
  /** @param step Gives the item for `next`, or `SKIP`. A throw is a failure that enters at `next`. */
  constructor(
    readonly next: Stage | undefined,
    readonly step: (item: never) => unknown,
    readonly role: Role = Role.Any,
    readonly hooks?: StageHooks,
  ) {}
}

/** The first stage from `first` on that has `hook`. */
export function stageWith(hook: keyof StageHooks, first: Stage | undefined): Stage | undefined {
  let stage = first
  while (stage && !stage.hooks?.[hook]) stage = stage.next
  return stage
}

/** Whether what enters at `first` comes to `target`. */
export function reaches(first: Stage | undefined, target: Stage | undefined): boolean {
  let stage = first
  while (stage && stage !== target) stage = stage.next
  return stage !== undefined
}

/** Tells downstream, from `out` on, that its items were cut off, if they were. */
export function tellCut(out: Stage, how: Cut | undefined): void {
  if (how) stageWith('cut', out)?.hooks?.cut?.(how)
}

/** The graver of two cuts. */
export const joinCuts = (one: Cut | undefined, other: Cut): Cut => (one === Cut.Restart ? one : other)

/** A source that has begun, something to do after one, or something to close. */
export class Frame<F> {
  /** What `close` will be told, if that is settled already. */
  ending: Outcome<unknown> | undefined = undefined
  /**
   * Stops what works for it in the background, as soon as no more is wanted of it. The close may come much later. It gives
   * the top frame of a run that is inside it, which is halted next.
   */
  halt: (() => Frame<F> | undefined | void) | undefined = undefined
  /** Whether it starts something only when the frames above it have closed, as for `concat`. */
  isBarrier = false
  /** Set if it waits for such closes, on behalf of the barrier that this is the way into. */
  gate: Stage | undefined = undefined

  /**
   * @param out Where its items and failures enter.
   * @param pull Gives an item or `SKIP`, and is called only while this frame is on top. Without it, the frame is
   * spent: only `close` is left.
   */
  constructor(
    public below: Frame<F> | undefined,
    public out: Stage,
    public pull: (() => unknown) | undefined,
    readonly close: Finalizer<F> | undefined,
  ) {}
}

/** Halts the frames from `top` down to `base`, and all that is inside them. */
export function haltFrames<F>(top: Frame<F> | undefined, base?: Frame<F>): void {
  let inner: Array<Frame<F>> | undefined
  for (let frame = top; ; frame = frame.below) {
    if (!frame || frame === base) frame = inner?.pop()
    if (!frame) return
    const { halt } = frame
    frame.halt = undefined
    const inside = halt?.()
    if (inside) (inner ??= []).push(inside)
  }
}
