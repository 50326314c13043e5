import type { Runtime } from '@polyfx/async'
import { isPrematureClose } from '@polyfx/kernel'
import type { ReuseCheck } from './reuse'

/** One way to read every kind of asynchronous source, and to stop it. */
export interface Cursor {
  next(): PromiseLike<IteratorResult<unknown, unknown>>
  /** Stops the source, and settles when it is closed. It is not called once `next` has ended or failed. */
  close(): unknown
  /** Whether `close` makes a pending `next` settle. An async generator's `return` only queues behind it. */
  readonly interruptible: boolean
  /** This reading of whatever holds the position in the source. */
  readonly use: ReuseCheck
  /** Whether a normal end leaves the `signal` alone, as what took it may have work left: a child must still exit. */
  readonly keepsSignal?: boolean
}

/** What a cursor needs from the run that reads it. */
export interface CursorContext {
  readonly runtime: Runtime
  /** How long a Node or web stream may take to close. */
  readonly graceMs: number
  /** Takes the error of a stream that broke between two reads and is then closed. That is no failure of the close. */
  readonly unread: (error: unknown) => void
}

/** Whether `error` is only a source's answer to being stopped. */
export function isAbort(error: unknown): boolean {
  const { name, cause } = Object(error) as { name?: unknown; cause?: { name?: unknown } }
  return name === 'AbortError' || cause?.name === 'AbortError' || isPrematureClose(error)
}
