/*
 * Node's own iterator does the reading, as it knows how each kind of stream ends. Around it, this adds the items that
 * came before the run or before an error, spares the writable side of a socket, and bounds each wait for a close.
 */
import { prematureClose } from '@polyfx/kernel'
import { takeBacklog } from './backlog'
import { type Cursor, type CursorContext, isAbort } from './cursor'
import { startGrace, withinGrace } from './grace'
import { ReuseCheck, usedUp } from './reuse'
import { isHttp1Request, isHttp2Request, isTwoWay, type NodeReadable } from './source-kinds'
import { errorsOf, type UnreadErrors } from './unread-errors'

type Result = IteratorResult<unknown, unknown>
type Failure = { readonly error: unknown }

const END: Result = { done: true, value: undefined }

/** How often `closed` is looked at. A stream that was made with `emitClose: false` has no event for it. */
const POLL_MS = 10

const ignore = (): void => undefined

/** Reads a Node stream. */
export class NodeCursor implements Cursor {
  readonly interruptible = true
  readonly keepsSignal = true
  readonly use: ReuseCheck
  private readonly errors: UnreadErrors
  private readonly iterator: AsyncIterator<unknown>
  /** Items that have left the stream and are still to be given, last first. */
  private ready: unknown[]
  /** What follows `ready`, if the stream has failed. */
  private failure: Failure | undefined = undefined
  private isStarted = false
  private isClosing = false
  /** Settles the read that is pending, if one is. */
  private answer: ((result: Result | Promise<Result>) => void) | undefined = undefined
  private stopGrace: (() => void) | undefined = undefined

  constructor(
    private readonly stream: NodeReadable,
    private readonly context: CursorContext,
  ) {
    this.errors = errorsOf(stream)
    this.errors.claim()
    this.ready = takeBacklog(stream).reverse()
    if (stream.readableEnded && stream.readableDidRead && this.ready.length === 0) throw usedUp()
    this.use = new ReuseCheck(stream)
    this.iterator =
      (isTwoWay(stream) && stream.iterator?.({ destroyOnReturn: false })) || stream[Symbol.asyncIterator]()
    // The iterator listens only from its first `next`. Until then, this keeps the stream from flowing.
    if (stream.readableFlowing !== undefined) stream.on('readable', ignore)
    stream.on('end', () => this.awaitClose())
  }

  next(): Promise<Result> {
    if (this.ready.length > 0) return Promise.resolve({ done: false, value: this.ready.pop() })
    if (!this.isStarted) this.failure ??= this.missedFailure()
    if (this.failure) return Promise.reject(this.failure.error)
    this.isStarted = true
    return new Promise((resolve) => {
      this.answer = resolve
      this.iterator.next().then(this.read, this.failed)
      if (this.stream.destroyed || this.stream.readableEnded) this.awaitClose()
    })
  }

  async close(): Promise<void> {
    const { stream, context } = this
    this.isClosing = true
    this.stopGrace?.()
    const broke = this.failure ?? (stream.errored ? { error: stream.errored } : this.errors.first)
    if (broke) context.unread(broke.error)
    if (this.failure) return
    // Only Node's iterator can destroy a request and spare the connection for the reply, and it does so between reads.
    if (isHttp1Request(stream) && (this.answer || !this.isStarted)) return this.leaveAtNextChunk()
    if (!isHttp1Request(stream)) stream.destroy()
    let stopWatching = ignore
    const closed = async (): Promise<void> => {
      const isClosed = new Promise<void>((resolve) => (stopWatching = this.whenClosed(resolve)))
      // A pending read hears of the close through an event, which may never come.
      const returned = Promise.resolve(this.iterator.return?.())
      if (this.answer) returned.catch(ignore)
      else await returned
      await isClosed
      if (!broke && stream.errored && !isAbort(stream.errored)) throw stream.errored
    }
    await withinGrace(context, closed()).finally(() => stopWatching())
  }

  private readonly read = (result: Result | Promise<Result>): void => {
    const { answer } = this
    this.stopGrace?.()
    this.answer = this.stopGrace = undefined
    if ('done' in result && result.done && !this.isClosing) this.ended()
    answer?.(result)
  }

  private readonly failed = (error: unknown): void => {
    // From then on, `close` tells of any error.
    if (this.isClosing) return this.read(END)
    // The read has been given up, as the close took too long.
    if (!this.answer) return this.failure || isAbort(error) ? undefined : this.context.runtime.reportError(error)
    this.failure = { error }
    if (!isAbort(error)) this.ready = this.buffered().reverse()
    this.read(this.next())
  }

  /** A failure before the first read that the iterator would not learn of, as it was only an event. */
  private missedFailure(): Failure | undefined {
    const { stream, errors } = this
    if (stream.destroyed) return undefined
    const missed = errors.first ?? (isHttp2Request(stream) && stream.aborted ? { error: prematureClose() } : undefined)
    if (missed && !stream.errored) stream.destroy()
    return missed
  }

  /** The iterator tells of an end or an error only once the stream has closed. */
  private awaitClose(): void {
    const { stream, context } = this
    if (!this.answer || this.isClosing) return
    this.stopGrace ??= startGrace(context, () =>
      stream.readableEnded && !stream.errored ? this.read(END) : this.failed(stream.errored ?? prematureClose()),
    )
  }

  private ended(): void {
    const { stream, context } = this
    if (!isTwoWay(stream) || stream.destroyed) return
    // Its writable side is still open, and may yet fail.
    this.errors.reportTo({ afterMs: 0, reporter: async () => context.runtime.reportError })
  }

  /** The items that a stream had read when it failed. */
  private buffered(): unknown[] {
    const items: unknown[] = []
    for (let item; this.stream.destroyed && this.stream.readableLength && (item = this.stream.read()) !== null;) {
      items.push(item)
    }
    return items
  }

  private leaveAtNextChunk(): void {
    if (!this.isStarted) this.iterator.next().catch(ignore)
    this.iterator.return?.().catch(ignore)
  }

  /** Calls `task` once the stream has closed. The result stops looking. */
  private whenClosed(task: () => void): () => void {
    const { stream, context } = this
    let stopTimer = ignore
    const look = (): void => {
      // A stream that is not built on Node's has no `readableLength`, and need not say when it has closed.
      if (stream.closed || stream.readableLength === undefined) task()
      else stopTimer = context.runtime.setTimer(POLL_MS, look)
    }
    stream.on('close', task)
    look()
    return () => stopTimer()
  }
}
