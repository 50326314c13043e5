import type { Writable } from 'node:stream'
import type { Concurrent } from '@polyfx/concurrent'
import { type Kind, requireInstance } from '@polyfx/functor'
import { expected, flag, isPrematureClose, optional, optionsError, prematureClose, uriOver } from '@polyfx/kernel'
import { Outcome } from '@polyfx/monad-error'
import type { Stream } from '@polyfx/stream'
import { isBodiless } from './replies'
import { Watch } from './writable-watch'

/** The options of `writeTo`. */
export interface WriteToOptions {
  /**
   * With `false`, the `Writable` is flushed, but is neither ended nor destroyed.
   *
   * Use that to write more afterwards, or to answer with an error status if the stream fails before its first item. The
   * default is `false` for stdout and stderr, and `true` for all else.
   */
  readonly end?: boolean | undefined
}

/**
 * A `Writable` of Node's, such as a file, a socket or an HTTP reply. It is spelt out so as not to need Node's types.
 */
interface NodeWritable {
  readonly writableEnded: boolean
  write(chunk: never): boolean
  destroy(): unknown
}

function misuse(URI: unknown, stream: unknown, writable: unknown, options: unknown): TypeError | undefined {
  const { _URI } = Object(stream) as { _URI?: unknown }
  if (_URI !== uriOver('Stream', URI)) return expected('writeTo', `a Stream of ${String(URI)}`, stream)
  const { write, on } = Object(writable) as Partial<Writable>
  if (!write || !on)
    return expected('writeTo', "a Writable of Node's (for a web stream, use Writable.fromWeb)", writable)
  const isWrong = optionsError('writeTo', options, { end: optional(flag) }) !== undefined
  return isWrong ? expected('writeTo', 'options like { end: false }', options) : undefined
}

/**
 * What to destroy the `Writable` with. Without an error, a web sink or an HTTP/2 reply would end as if it were whole.
 */
function reasonFor(outcome: Outcome<void>): Error {
  if (outcome._tag !== 'Failed') return Object.assign(new Error('writeTo: cancelled'), { name: 'AbortError' })
  const { message, code } = Object(outcome.error) as { message?: unknown; code?: unknown }
  // HTTP/2 turns the code of an abort into a reset that Node's client does not take for an error.
  if (typeof message === 'string' && code !== 'ABORT_ERR') return outcome.error as Error
  return new Error('writeTo: the stream failed', { cause: outcome.error })
}

/**
 * Writes the items of a stream to a Node `Writable`, such as a file, a socket or an HTTP reply.
 *
 * It reads no item while `destination` is full. It listens for errors only once it runs, so open a file inside
 * `F.defer`. For a web stream, pass `Writable.fromWeb(sink)`.
 *
 * - When the stream ends, it ends `destination`, and waits until that has finished.
 * - When the stream fails, it flushes the items before the failure, and destroys `destination` with that error.
 * - On a cancel, it closes the stream, and destroys `destination` with an `AbortError`.
 * - When `destination` fails, it cancels the stream and fails with that error. An early close, as when a client leaves,
 *   is an error with the code `ERR_STREAM_PREMATURE_CLOSE`.
 * - For an HTTP reply that can have no body (HEAD, 204 or 304), it closes the stream at its first item, and ends the
 *   reply.
 *
 * After a failure or a cancel, an HTTP client sees a broken reply, and a web sink is aborted. A file, a plain socket
 * and a child's input just end. `destination` has five seconds to close, and then the delay goes to `reportError`.
 *
 * A bad argument fails the effect with a `TypeError`. Only a bad `F` throws at once.
 *
 * @example
 * ```ts
 * import { createWriteStream, readFileSync } from 'node:fs'
 * import { IO } from 'polyfx/io'
 * import { writeTo } from 'polyfx/node'
 * import { Stream } from 'polyfx/stream'
 *
 * const squares = Stream.range(IO, 1, 5).map((n) => `${n * n};`)
 *
 * await IO.runPromise(IO.defer(() => writeTo(IO, squares, createWriteStream('squares.txt'))))
 * console.log(readFileSync('squares.txt', 'utf8')) // => 1;4;9;16;
 * ```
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
