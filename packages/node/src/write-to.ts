import type { Writable } from 'node:stream'
import type { Concurrent } from '@polyfx/concurrent'
import { type Kind, requireInstance } from '@polyfx/functor'
import { expected, flag, isPrematureClose, optional, optionsError, prematureClose } from '@polyfx/kernel'
import { Outcome } from '@polyfx/monad-error'
import type { Stream } from '@polyfx/stream'
import { isBodiless } from './replies'
import { Watch } from './writable-watch'

/** The options of `writeTo`. */
export interface WriteToOptions {
  /** With `false` the `Writable` is neither ended nor destroyed. That is the default for stdout and stderr only. */
  readonly end?: boolean | undefined
}

/** A `Writable` of Node's, such as a file, a socket or an HTTP reply. It is spelt out so as not to need Node's types. */
interface NodeWritable {
  readonly writableEnded: boolean
  write(chunk: never): boolean
  destroy(): unknown
}

function misuse(URI: unknown, stream: unknown, writable: unknown, options: unknown): TypeError | undefined {
  const { _URI } = Object(stream) as { _URI?: unknown }
  if (_URI !== `polyfx/Stream<${String(URI)}>`) return expected('writeTo', `a Stream of ${String(URI)}`, stream)
  const { write, on } = Object(writable) as Partial<Writable>
  if (!write || !on)
    return expected('writeTo', "a Writable of Node's (for a web stream, use Writable.fromWeb)", writable)
  const isWrong = optionsError('writeTo', options, { end: optional(flag) }) !== undefined
  return isWrong ? expected('writeTo', 'options like { end: false }', options) : undefined
}

/** What to destroy the `Writable` with. Without an error, a web sink or an HTTP/2 reply would end as if it were whole. */
function reasonFor(outcome: Outcome<void>): Error {
  if (outcome._tag !== 'Failed') return Object.assign(new Error('writeTo: cancelled'), { name: 'AbortError' })
  const { message, code } = Object(outcome.error) as { message?: unknown; code?: unknown }
  // HTTP/2 turns the code of an abort into a reset that Node's client does not take for an error.
  if (typeof message === 'string' && code !== 'ABORT_ERR') return outcome.error as Error
  return new Error('writeTo: the stream failed', { cause: outcome.error })
}

/**
 * Writes the items, and reads none while `destination` is full. Then ends it, and waits until that is done. If
 * `destination` fails or closes early, as a reply does when its client leaves, the stream is cancelled and that is the
 * failure. After a failure of the stream, the items before it are flushed. Then, as after a cancel, `destination` is
 * destroyed with an error, so that a reader cannot take a part for the whole, and has five seconds to close. For an
 * HTTP reply that can have no body, as to a HEAD request, the stream is closed at its first item.
 */
export function writeTo<F>(
  F: Concurrent<F>,
  stream: Stream<F, unknown>,
  destination: NodeWritable,
  options: WriteToOptions = {},
): Kind<F, void> {
  requireInstance('writeTo', F, 'Concurrent')
  const writable = destination as Writable
  const error = misuse(F.URI, stream, writable, options)
  if (error) return F.throwError(error)
  const { end = writable !== process.stdout && writable !== process.stderr } = options

  const use = (watch: Watch<F>): Kind<F, void> => {
    const verdict = (early: boolean): Kind<F, void> => {
      if (watch.ending?.error) return F.throwError(watch.ending.error)
      if (!early) return F.unit
      // An HTTP/2 reply says that it has finished also when its client leaves.
      const isEnded = writable.writableEnded !== false
      return F.throwError(isEnded ? new Error('writeTo: the Writable was ended by other code') : prematureClose())
    }
    const writing = stream.takeWhile(() => !isBodiless(writable)).forEach((item) => watch.write(item))
    const broken = F.chain(watch.over(), () => verdict(true))
    const written = F.onError(F.race(writing, broken), () => F.race(watch.flush(), watch.over()))
    if (!end) return F.followedBy(written, F.race(watch.flush(), broken))
    const ended = F.chain(written, () => (writable.end(), watch.over()))
    return F.chain(ended, () => verdict(false))
  }
  const release = (watch: Watch<F>, outcome: Outcome<void>): Kind<F, unknown> => {
    const stop = F.later(() => watch.stop())
    if (!end || outcome._tag === 'Completed') return stop
    const [reason, wasOpen] = [reasonFor(outcome), !watch.ending && !writable.destroyed && !writable.errored]
    // Errors may follow the first, and one that nothing hears ends the process.
    writable.on('error', () => undefined).destroy(reason)
    return F.chain(F.followedBy(watch.over(), stop), () => {
      const error = watch.ending?.error
      return wasOpen && error && error !== reason && !isPrematureClose(error) ? F.throwError(error) : F.unit
    })
  }
  return F.bracketCase(
    F.wait<Watch<F>>((waiter, { runtime }) => waiter.resume(Outcome.completed(new Watch(F, runtime, writable)))),
    use,
    release,
  )
}
