import { finished, type Writable } from 'node:stream'
import type { Runtime } from '@polyfx/async'
import type { Concurrent } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { prematureClose } from '@polyfx/kernel'
import { done, Outcome } from '@polyfx/monad-error'
import { isGone } from './replies'

/** How long a `Writable` that is destroyed may take to close. */
const GRACE_MS = 5000

/** How often `closed` is looked at. A `Writable` that was made with `emitClose: false` has no event for it. */
const POLL_MS = 10

/** Watches one `Writable` from the first write to the last. */
export class Watch<F> {
  /** Set once it has finished, failed or closed. */
  ending: { readonly error: unknown } | undefined = undefined
  private isStopped = false
  private full = false
  private unflushed = 0
  private stopTimers: (() => void) | undefined = undefined
  private readonly listeners = new Set<() => void>()
  private readonly unwatch: () => void

  constructor(
    private readonly F: Concurrent<F>,
    private readonly runtime: Runtime,
    private readonly writable: Writable,
  ) {
    this.unwatch = finished(writable, { readable: false }, (error) => this.end(error))
    writable.on('drain', this.drained)
  }

  write(item: unknown): Kind<F, void> {
    const { F, writable } = this
    // It would take the write, and say why it cannot only a tick later.
    if (writable.destroyed || writable.writableEnded) return this.until(() => false)
    this.full = true
    const hasRoom = writable.write(item, this.flushed)
    // Not before: a write that throws, as for an item of the wrong type, never calls back.
    this.unflushed++
    return hasRoom ? F.unit : this.until(() => !this.full)
  }

  flush(): Kind<F, void> {
    const { writable } = this
    return this.until(() => !writable.errored && !writable.destroyed && (!this.unflushed || !writable.writableLength))
  }

  over(): Kind<F, void> {
    return this.until(() => this.ending !== undefined)
  }

  stop(): void {
    this.isStopped = true
    this.stopTimers?.()
    this.unwatch()
    this.writable.off('drain', this.drained)
  }

  /** If the `Writable` is destroyed, sees to it that `over` comes, also when no event does. */
  private expectClose(): void {
    const { writable, runtime } = this
    if (this.ending || this.stopTimers || this.isStopped) return
    if (!(writable.destroyed || writable.errored || isGone(writable))) return
    const end = (): void => this.end(writable.errored ?? (writable.writableFinished ? undefined : prematureClose()))
    const look = (): void => {
      if (writable.closed || isGone(writable)) end()
      else stopPoll = runtime.setTimer(POLL_MS, look)
    }
    let stopPoll = runtime.setTimer(POLL_MS, look)
    const stopGrace = runtime.setTimer(GRACE_MS, () => {
      runtime.reportError(new Error(`writeTo: the Writable did not close within ${GRACE_MS} ms`))
      end()
    })
    this.stopTimers = () => (stopPoll(), stopGrace())
  }

  private end(error: unknown): void {
    this.stopTimers?.()
    this.ending ??= { error }
    this.changed()
  }

  private until(condition: () => boolean): Kind<F, void> {
    return this.F.wait((waiter) => {
      const answer = (outcome: Outcome<void>): void => (this.listeners.delete(check), waiter.resume(outcome))
      const check = (): void => void (condition() && answer(done))
      this.listeners.add(check)
      this.expectClose()
      check()
      return { cancel: () => answer(Outcome.cancelled), waitsOn: 'writeTo' }
    })
  }

  private changed(): void {
    if (this.listeners.size > 0) for (const check of [...this.listeners]) check()
  }

  private readonly drained = (): void => {
    this.full = false
    this.changed()
  }

  private readonly flushed = (error?: unknown): void => {
    if (error) this.expectClose()
    else if (--this.unflushed === 0) this.changed()
  }
}
