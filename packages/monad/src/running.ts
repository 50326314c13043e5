import { processWide } from '@polyfx/kernel'

/** An `fx` block that has begun and not ended. Those of one fiber form a list, from the innermost out. */
export interface OpenBlock {
  readonly outer?: OpenBlock | undefined
  /** The frames of the `yield*` at which it waits. A block that is running has none. */
  locate(): ReadonlyArray<string>
}

/** What the layers below the runtime know of a fiber. */
export interface RunningFiber {
  block: OpenBlock | undefined
  /** Its parent, if that waits for it. */
  readonly awaitedBy: RunningFiber | undefined
  /** Whether errors get the frames of its blocks. */
  readonly traces: boolean
  /** May run the effect that a `yield*` is about to yield, and end that with its value, which spares a suspension. */
  bindAtOnce?(effect: unknown, bind: { done: boolean; value: unknown }): void
  /** Gives a function that calls `task` as this fiber, with the stores that it has now. */
  bindContext(task: () => void): () => void
}

/** How the owner of the process, such as `runMain`, hears of what runs. None is set until somebody asks. */
interface Hooks {
  onReport?: (error: unknown) => void
  /** Is told of each run that has outlived its first steps. The run must keep the result. */
  onRun?: (run: object) => object
  /** The runs that `onRun` was told of, while they have a live fiber. */
  runs?: () => object[]
  /** Gives an effect that runs `release` of `F`, which a dump can then tell of. */
  watchRelease?: <A>(F: object, release: A, outcome: object, written?: unknown) => A
}

/** The fiber that has the thread, in whichever copy of polyfx. The runtime sets it around each step. */
export const running: Hooks & { fiber: RunningFiber | undefined } = /* @__PURE__ */ processWide('running', () => ({
  fiber: undefined,
}))
