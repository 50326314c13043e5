import { finished, type Writable } from 'node:stream'
import type { Concurrent } from '@polyfx/concurrent'
import type { Kind } from '@polyfx/functor'
import { done, Outcome } from '@polyfx/monad-error'

/** Watches one `Writable` from the first write to the last. */
export class Watch<F> {
  /** Set once it has finished, failed or closed. */
  ending: { readonly error: unknown } | undefined = undefined
  private full = false
  private unflushed = 0
  private readonly listeners = new Set<() => void>()
  private readonly unwatch: () => void

  constructor(
    private readonly F: Concurrent<F>,
    private readonly writable: Writable,
  ) {
    this.unwatch = finished(writable, { readable: false }, (error) => {
      this.ending = { error }
      this.changed()
    })
    writable.on('drain', this.drained)
  }

  write(item: unknown): Kind<F, void> {
    const { F, writable } = this
    // It would take the write, and say why it cannot only a tick later.
    if (writable.destroyed || writable.writableEnded) return F.never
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
    this.unwatch()
    this.writable.off('drain', this.drained)
  }

  private until(condition: () => boolean): Kind<F, void> {
    return this.F.wait((waiter) => {
      const answer = (outcome: Outcome<void>): void => (this.listeners.delete(check), waiter.resume(outcome))
      const check = (): void => void (condition() && answer(done))
      this.listeners.add(check)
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
    if (!error && --this.unflushed === 0) this.changed()
  }
}
