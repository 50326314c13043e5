import { finished, type Writable } from 'node:stream'
import type { Concurrent } from '@polyfx/concurrent'
import { describe, type Kind, requireInstance } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import type { Stream } from '@polyfx/stream'

/** The options of `writeTo`. */
export interface WriteToOptions {
  /** With `false` the `Writable` is neither ended nor destroyed. That is the default for stdout and stderr only. */
  readonly end?: boolean | undefined
}

/** Watches one `Writable` from the first write to the last. */
class Watch<F> {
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
    this.unflushed++
    this.full = true
    if (writable.write(item, this.flushed)) return F.unit
    return this.until(() => !this.full)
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
      const check = (): void => void (condition() && answer(Outcome.completed(undefined)))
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

function misuse(URI: unknown, stream: unknown, writable: unknown, options: unknown): TypeError | undefined {
  const expected = (wanted: string, value: unknown): TypeError =>
    new TypeError(`writeTo: expected ${wanted}, but got ${describe(value)}`)
  const { _URI } = Object(stream) as { _URI?: unknown }
  if (_URI !== `polyfx/Stream<${String(URI)}>`) return expected(`a Stream of ${String(URI)}`, stream)
  const { write, on } = Object(writable) as Partial<Writable>
  if (!write || !on) return expected("a Writable of Node's (for a web stream, use Writable.fromWeb)", writable)
  const { end = true, ...rest } = Object(options) as WriteToOptions
  const fits = typeof options === 'object' && typeof end === 'boolean' && Object.keys(rest).length === 0
  return fits ? undefined : expected('options like { end: false }', options)
}

/**
 * Writes the items, and reads none while `writable` is full. Then ends it, and waits until that is done. If `writable`
 * fails or closes early, as a reply does when its client leaves, the stream is cancelled and that is the failure.
 * After a failure of the stream, the items before it are flushed. Then, as after a cancel, `writable` is destroyed,
 * so that a reader cannot take a part for the whole.
 */
export function writeTo<F>(
  F: Concurrent<F>,
  stream: Stream<F, unknown>,
  writable: Writable,
  options: WriteToOptions = {},
): Kind<F, void> {
  requireInstance('writeTo', F, 'Concurrent')
  const error = misuse(F.URI, stream, writable, options)
  if (error) return F.throwError(error)
  const { end = writable !== process.stdout && writable !== process.stderr } = options

  const use = (watch: Watch<F>): Kind<F, void> => {
    const verdict = (early: boolean): Kind<F, void> => {
      const failure = watch.ending?.error ?? (early && new Error('writeTo: the Writable was ended by other code'))
      return failure ? F.throwError(failure) : F.unit
    }
    const writing = stream.forEach((item) => watch.write(item))
    const broken = F.chain(watch.over(), () => verdict(true))
    const written = F.onError(F.race(writing, broken), () => F.race(watch.flush(), watch.over()))
    if (!end) return F.followedBy(written, F.race(watch.flush(), broken))
    const ended = F.chain(written, () => (writable.end(), watch.over()))
    return F.chain(ended, () => verdict(false))
  }
  const release = (watch: Watch<F>, outcome: Outcome<void>): Kind<F, unknown> => {
    const stop = F.later(() => watch.stop())
    if (!end || outcome._tag === 'Completed') return stop
    // Errors may follow the first, and one that nothing hears ends the process.
    writable.on('error', () => undefined).destroy()
    return F.followedBy(watch.over(), stop)
  }
  return F.bracketCase(
    F.later(() => new Watch(F, writable)),
    use,
    release,
  )
}
