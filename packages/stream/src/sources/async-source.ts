import type { Canceller, EffectContext, Waiter } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import { expected } from '../core/checks'
import type { Machine } from '../core/machine'
import { SKIP, SKIPPED, Stage } from '../core/parts'
import { type Cursor, isAbort } from './cursor'
import { cursorOf } from './cursors'
import { DEFAULT_GRACE_MS, withinGrace } from './grace'
import { fromIterable } from './iterables'
import { isAsyncSource, isIterable, isOneShot } from './source-kinds'

/** How long a stream waits for a read that it has no means to stop. */
const UNSTOPPABLE_MS = 250

/** The error for a value that `Stream.from` cannot read. */
export function notASource(value: unknown): TypeError {
  const advice = 'then' in Object(value) ? '. Pass a function that makes the Promise.' : ''
  return expected('from', 'an iterable, an async iterable, or a function that gives one', value, advice)
}

/** One run of a source that answers with promises. It is asked for one thing at a time. */
export class AsyncSource<F> implements EffectContext, Canceller {
  readonly waitsOn = 'Stream.from'
  private controller: AbortController | undefined = undefined
  private cursor: Cursor | undefined = undefined
  private waiter: Waiter<unknown> | undefined = undefined
  /** The promise that has not settled yet, if there is one. */
  private pending: Promise<unknown> | undefined = undefined
  private finished = false
  private closed = false
  private keepsSignal = false
  private failure: unknown = SKIP

  constructor(
    private readonly run: Machine<F>,
    out: Stage,
    make: (context: EffectContext) => unknown,
    private readonly graceMs: number | undefined,
  ) {
    const { F, runtime } = run
    const opened = (source: unknown): void => {
      if (isAsyncSource(source))
        this.cursor = cursorOf(source, { runtime, graceMs: graceMs ?? DEFAULT_GRACE_MS, unread: failed })
      else if (!isIterable(source)) throw notASource(source)
      this.answer(this.cursor ? SKIPPED : Outcome.completed(source))
    }
    const opening = F.wait((waiter) => {
      this.waiter = waiter
      const made = make(this)
      if ('then' in Object(made)) this.pending = Promise.resolve(made).then(opened).catch(failed)
      else opened(made)
      return this
    })
    const failed = (error: unknown): void => {
      if (this.finished) return
      this.finished = true
      this.failure = error
      if (!this.waiter && !isAbort(error)) runtime.reportError(error)
      this.answer(Outcome.failed(error))
    }
    const read = (result: IteratorResult<unknown>): void => {
      if (typeof result !== 'object' || result === null) return failed(expected('from', 'an iterator result', result))
      const { use, keepsSignal = false } = this.cursor as Cursor
      if (!result.done) return (use.gaveItem(), this.answer(Outcome.completed(result.value)))
      // The end of a read that was given up is only the answer to the close.
      const error = this.waiter && use.ended()
      if (error) return failed(error)
      this.finished = true
      this.keepsSignal = keepsSignal && !this.closed
      this.answer(SKIPPED)
    }
    const reading = F.wait((waiter) => {
      this.waiter = waiter
      this.pending = Promise.resolve((this.cursor as Cursor).next()).then(read, failed)
      return this
    })
    const pull = (): unknown =>
      this.cursor && !this.finished ? run.await(reading, out) : ((frame.pull = undefined), SKIP)
    const frame = run.push(out, pull, () => this.close())
    run.await(
      opening,
      new Stage(out, (items: Iterable<unknown>) => run.start(fromIterable(items, isOneShot(items)), out)),
    )
  }

  get signal(): AbortSignal {
    this.controller ??= new AbortController()
    if (this.closed) this.controller.abort()
    return this.controller.signal
  }

  cancel(): void {
    const { waiter } = this
    this.waiter = undefined
    waiter?.resume(Outcome.cancelled)
  }

  private answer(outcome: Outcome<unknown>): void {
    const { waiter } = this
    this.waiter = this.pending = undefined
    waiter?.resume(outcome)
  }

  private close(): Kind<F, unknown> {
    const { F, runtime } = this.run
    const { pending, cursor, controller } = this
    if (this.keepsSignal) return F.unit
    this.closed = true
    if (!pending && (!cursor || this.finished)) return F.later(() => controller?.abort())
    const closing = this.stop(pending)
    // Handled from the start, as this fiber may not get to it before the event loop turns.
    const settled = closing.catch(() => undefined)
    const closed = F.effect(() => closing)
    const { graceMs } = this
    if (graceMs !== undefined && !cursor?.interruptible)
      return F.effect(() => withinGrace({ runtime, graceMs }, closing))
    if (!pending || controller || cursor?.interruptible) return closed
    const answered = F.effect(() => Promise.race([pending, settled]).then(() => true))
    return F.chain(F.timeoutTo(answered, UNSTOPPABLE_MS, F.of(false)), (inTime) =>
      inTime ? closed : F.later(() => void closing.catch(runtime.reportError)),
    )
  }

  private async stop(pending: Promise<unknown> | undefined): Promise<void> {
    try {
      // A source that is idle is left its signal while it cleans up.
      if (pending) this.controller?.abort()
      if (!this.cursor) await pending
      await this.cursor?.close()
    } catch (error) {
      // Only a source that was stopped in the middle of a read has an abort to answer, or has told that read already.
      if (!pending || !(isAbort(error) || error === this.failure)) throw error
    } finally {
      this.controller?.abort()
    }
  }
}
