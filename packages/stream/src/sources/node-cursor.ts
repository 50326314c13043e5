/*
 * Node's own iterator does the reading, as it knows how each kind of stream ends. Around it, this adds the items that
 * came before the run or before an error, spares the writable side of a socket, and bounds each wait for a close.
 */
import { takeBacklog } from './backlog'
import { type Cursor, type CursorContext, isAbort } from './cursor'
import { startGrace, withinGrace } from './grace'
import { Use, usedUp } from './reuse'
import { isHttp1Request, isHttp2Request, isTwoWay, type NodeReadable } from './source-kinds'
import { errorsOf, type UnreadErrors } from './unread-errors'

type Result = IteratorResult<unknown, unknown>

/** How often `closed` is looked at. A stream that was made with `emitClose: false` has no event for it. */
const POLL_MS = 10

const ignore = (): void => undefined

const prematureClose = (): Error => Object.assign(new Error('Premature close'), { code: 'ERR_STREAM_PREMATURE_CLOSE' })

/** Reads a Node stream. */
export class NodeCursor implements Cursor {
  readonly interruptible = true
  readonly keepsSignal = true
  readonly use: Use
  private readonly errors: UnreadErrors
  private readonly iterator: AsyncIterator<unknown>
  /** Items that have left the stream and are still to be given, last first. */
  private ready: unknown[]
  /** What follows `ready`, if the stream has failed. */
  private failure: { readonly error: unknown } | undefined = undefined
  private isStarted = false
  private isClosing = false
  /** Settles the read that is pending, if one is, without the iterator. */
  private giveUp: (() => void) | undefined = undefined
  private stopGrace: (() => void) | undefined = undefined

  constructor(
    private readonly stream: NodeReadable,
    private readonly context: CursorContext,
  ) {
    this.errors = errorsOf(stream)
    this.errors.claim()
    this.ready = takeBacklog(stream).reverse()
    if (stream.readableEnded && stream.readableDidRead && this.ready.length === 0) throw usedUp()
    this.use = new Use(stream)
    this.iterator =
      (isTwoWay(stream) && stream.iterator?.({ destroyOnReturn: false })) || stream[Symbol.asyncIterator]()
    // The iterator listens only from its first `next`. Until then, this keeps the stream from flowing.
    if (stream.readableFlowing !== undefined) stream.on('readable', ignore)
    stream.on('end', () => this.awaitClose())
  }

  async next(): Promise<Result> {
    if (this.ready.length > 0) return { done: false, value: this.ready.pop() }
    if (this.failure) throw this.failure.error
    try {
      const result = await this.read()
      if (result.done && !this.isClosing) this.ended()
      return result
    } catch (error) {
      // From then on, `close` tells of any error.
      if (this.isClosing) return { done: true, value: undefined }
      if (isAbort(error)) throw error
      this.failure = { error }
      this.ready = this.buffered().reverse()
      return this.next()
    }
  }

  async close(): Promise<void> {
    const { stream, context } = this
    this.isClosing = true
    this.stopGrace?.()
    const broke = this.failure ?? (stream.errored ? { error: stream.errored } : this.errors.first)
    if (broke) context.unread(broke.error)
    if (this.failure) return
    // Only Node's iterator can destroy a request and spare the connection for the reply, and it does so between reads.
    if (isHttp1Request(stream) && (this.giveUp || !this.isStarted)) return this.leaveAtNextChunk()
    if (!isHttp1Request(stream)) stream.destroy()
    let stopWatching = ignore
    const closed = async (): Promise<void> => {
      const isClosed = new Promise<void>((resolve) => (stopWatching = this.whenClosed(resolve)))
      // A pending read hears of the close through an event, which may never come.
      const returned = Promise.resolve(this.iterator.return?.())
      if (this.giveUp) returned.catch(ignore)
      else await returned
      await isClosed
      if (!broke && stream.errored && !isAbort(stream.errored)) throw stream.errored
    }
    await withinGrace(context, closed()).finally(() => stopWatching())
  }

  private read(): Promise<Result> {
    const { stream, errors } = this
    if (!this.isStarted && !stream.destroyed) {
      // The iterator would not learn of these, as they were only events.
      const missed = errors.first ?? (isHttp2Request(stream) && stream.aborted && { error: prematureClose() })
      if (missed && !stream.errored) stream.destroy()
      if (missed) return Promise.reject(missed.error)
    }
    this.isStarted = true
    return new Promise<Result>((resolve, reject) => {
      this.giveUp = () =>
        stream.readableEnded && !stream.errored
          ? resolve({ done: true, value: undefined })
          : reject(stream.errored ?? prematureClose())
      this.iterator.next().then(resolve, reject)
      if (stream.destroyed || stream.readableEnded) this.awaitClose()
    }).finally(() => {
      this.stopGrace?.()
      this.giveUp = this.stopGrace = undefined
    })
  }

  /** The iterator tells of an end or an error only once the stream has closed. */
  private awaitClose(): void {
    if (this.giveUp && !this.isClosing) this.stopGrace ??= startGrace(this.context, this.giveUp)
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
