/** Which fiber of a dump is meant. */
export type FiberName = Pick<FiberInfo, 'run' | 'id'>

/** One live fiber, as it was when a dump was taken. */
export interface FiberInfo {
  /** The number of its run, from 2 up, unless that is the run whose dump this is. Fiber 3 of run 2 prints as `2.3`. */
  readonly run?: number
  /** Its number in its run, in the order of starting. The main fiber is 1. */
  readonly id: number
  /** The id of the fiber that started it, which may have ended. The main fiber has none. */
  readonly parent: number | undefined
  /** `'running'` is the fiber that took the dump. A `'ready'` one needs only its turn. */
  readonly state: 'running' | 'ready' | 'waiting'
  /** What a waiting fiber waits on, such as `'sleep'` or `'Semaphore.acquire'`. */
  readonly waitsOn: string | undefined
  /** The `yield*` of each block that it is in, up to 64, innermost first, as `name (file:line:column)`. */
  readonly frames: ReadonlyArray<string>
  /** What polyfx started it for, in words for people, such as `"Pool's open"`. */
  readonly role?: string
  /**
   * The fibers that have what it waits for, in a wait on a Pool, Semaphore, Cache, Batcher or the close of a Scope. One
   * that is not in the dump has ended without giving it back. Of permits from `acquire`, at most 100 have their fiber
   * here.
   */
  readonly heldBy?: ReadonlyArray<{ readonly run?: number; readonly id: number }>
}

/**
 * The live fibers of a run by id, and then those of other runs. `String(dump)` lays it out like a stack trace. It groups
 * fibers that are alike, and folds one that only waits for its children into their entries.
 */
export interface FiberDump extends ReadonlyArray<FiberInfo> {
  toString(): string
}
