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

/** One operator on an item's way downstream. The last stage is the consumer. */
export class Stage {
  /**
   * @param step Gives the item for `next`, or `SKIP`. A throw is a failure that enters at `next`.
   * @param recover Takes a failure from upstream, which otherwise passes this stage by.
   */
  constructor(
    readonly next: Stage | undefined,
    readonly step: (item: never) => unknown,
    readonly role: Role = Role.Any,
    readonly recover?: (error: unknown) => void,
  ) {}
}

/** The first stage from `first` on that takes a failure. */
export function handlerFrom(first: Stage | undefined): Stage | undefined {
  let stage = first
  while (stage && !stage.recover) stage = stage.next
  return stage
}

/** A source that has begun, something to do after one, or something to close. */
export class Frame<F> {
  /** What `close` will be told, if that is settled already. */
  ending: Outcome<unknown> | undefined = undefined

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
