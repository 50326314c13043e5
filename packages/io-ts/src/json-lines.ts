import { anything, expected, optionsError, throwIf } from '@polyfx/kernel'
import { LineError, type LinesOptions, Stream } from '@polyfx/stream'
import type { Decoder } from 'io-ts'
import { DecodeError, LimitError } from './decode-errors'
import { decodeText } from './json'
import { type DecodeOptions, type Settings, settingsOf } from './options'
import { isBlank } from './syntax'

/** The limits of `decodeJsonLines`, each for one line. */
export interface DecodeJsonLinesOptions extends DecodeOptions, LinesOptions {}

const WHERE = 'decodeJsonLines'

/**
 * Reads a stream of text or bytes as JSON Lines, and emits the value of each line, checked with an io-ts codec.
 *
 * Lines are cut as by `Stream.lines`, and checked as by `decodeJson`. Blank lines are skipped, but count for line
 * numbers. It reads nothing ahead, and a cancel closes `chunks`.
 *
 * The first bad line fails the stream with a {@link LineError}. To skip bad lines instead, use `Stream.lines` with
 * `mapEffect((line) => F.attempt(decodeJson(F, codec, line)))`.
 *
 * A bad argument throws a `TypeError` or a `RangeError` at once, except for a bad `maxLength`, which fails the run.
 *
 * @example
 * ```ts
 * import * as t from 'io-ts'
 * import { IO } from 'polyfx/io'
 * import { decodeJsonLines } from 'polyfx/io-ts'
 * import { LineError, Stream } from 'polyfx/stream'
 *
 * // For a file: Stream.from(IO, () => createReadStream(path))
 * const chunks = Stream.from(IO, ['{"name":"Ada"}\n\n{"na', 'me":7}\n'])
 * const users = decodeJsonLines(t.type({ name: t.string }), chunks)
 *
 * try {
 *   await IO.runPromise(users.forEach(({ name }) => IO.later(() => console.log(name)))) // => Ada
 * } catch (error) {
 *   if (error instanceof LineError) console.log(error.line, error.reason) // => 3 content
 * }
 * ```
 */
export function decodeJsonLines<F, A>(
  codec: Decoder<unknown, A>,
  chunks: Stream<F, string | Uint8Array>,
  options: DecodeJsonLinesOptions = {},
): Stream<F, A> {
  const settings = settingsOf(WHERE, codec, options)
  if (typeof chunks?.zipWithIndex !== 'function') {
    throw expected(WHERE, 'a Stream of text or bytes', chunks, '. Use Stream.from.')
  }
  throwIf(optionsError(WHERE, options, { maxLength: anything, maxDepth: anything }))
  return Stream.lines(chunks, { maxLength: options.maxLength })
    .zipWithIndex()
    .filter(([text]) => !isBlank(text))
    .map(([text, index]) => decodeLine(codec, text, index + 1, settings))
}

function decodeLine<A>(codec: Decoder<unknown, A>, text: string, line: number, settings: Settings): A {
  try {
    // Files that were joined end to end have a byte-order mark where each began.
    return decodeText(codec, text.replace(/^\uFEFF+/, ''), settings)
  } catch (cause) {
    const message =
      cause instanceof DecodeError || cause instanceof LimitError
        ? cause.message.replace(`${WHERE}: `, '').replace('at line 1, column', 'at column')
        : 'the codec threw'
    throw new LineError(message, line, 'content', { cause })
  }
}
