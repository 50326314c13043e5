/**
 * The host that runs a program. An effect uses the runtime of the instance that runs it, whichever instance built
 * it. None of these functions should throw, and each must work when destructured.
 */
export interface Runtime {
  /** The wall clock, in milliseconds since 1970. It can jump. */
  readonly now: () => number
  /** Milliseconds since some fixed moment. It never goes back. */
  readonly monotonic: () => number
  /** Calls `task` after `ms`, which is finite and not negative. The result clears the timer. */
  readonly setTimer: (ms: number, task: () => void) => () => void
  /** The task queue: calls `task` soon, but not before this call returns. Fibers start and wake through it. */
  readonly schedule: (task: () => void) => void
  /** Asked before each step of a fiber. `true` sends the fiber to the back of the task queue. */
  readonly shouldYield: () => boolean
  /** A number from 0 up to, but not including, 1. */
  readonly random: () => number
  /** Receives the errors that no program can: an unobserved fiber's, or a finalizer's after another failure. */
  readonly reportError: (error: unknown) => void
  /** Whether an `Error` gets the frames of the `fx` blocks that it passes through. The default is `true`. */
  readonly traces?: boolean | undefined
}
