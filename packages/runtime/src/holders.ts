import type { Canceller } from '@polyfx/async'

/** Says which fiber something belongs to. A `FiberContext` is one. */
export interface Holder {
  readonly runState: object
  readonly id: number
  /** What a fiber takes and does not give back passes to the one that waits for it, as out of a `timeout`. */
  readonly awaitedBy: Holder | undefined
}

/** What a wait can want, such as a Pool. A `Canceller` gives it as `wants`, and a dump then names its holders. */
export interface Contended {
  /** A `Canceller` is the result of a `spawn`. */
  holders(): Iterable<Holder | Canceller | undefined>
}

/** The role of a fiber that does nothing but wait on behalf of its owner. A dump does not print it. */
export const UPKEEP = 'upkeep'

/** A copy of `fiber` that does not keep it alive. */
export const holderOf = (fiber: Holder | undefined, depth = 8): Holder | undefined =>
  fiber && {
    runState: fiber.runState,
    id: fiber.id,
    awaitedBy: depth > 0 ? holderOf(fiber.awaitedBy, depth - 1) : undefined,
  }
