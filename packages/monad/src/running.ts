import type { Site } from './frames'

/** An `fx` block that waits for an effect. Those of one fiber form a list, from the innermost out. */
export interface OpenBlock {
  readonly outer?: OpenBlock | undefined
  /** The `yield*` at which it waits. */
  locate(): Site | undefined
}

/** What the layers below the runtime know of a fiber. */
export interface RunningFiber {
  block: OpenBlock | undefined
  /** Whether errors get the frames of its blocks. */
  readonly traces: boolean
  /** May run the effect that a `yield*` is about to yield, and end that with its value, which spares a suspension. */
  bindAtOnce?(effect: unknown, bind: { done: boolean; value: unknown }): void
  /** Gives a function that calls `task` as this fiber, with the stores that it has now. */
  inContext(task: () => void): () => void
}

/** The fiber that has the thread. The runtime sets it around each step. */
export const running: { fiber: RunningFiber | undefined } = { fiber: undefined }
