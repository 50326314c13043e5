import { anything, expected, optionsError, throwIf } from '@polyfx/kernel'
import { LineError, type LinesOptions, Stream } from '@polyfx/stream'
import type { Decoder } from 'io-ts'
import { DecodeError, LimitError } from './decode-errors'
import { parseJson } from './json'
import { type DecodeOptions, type Settings, settingsOf } from './options'
import { isBlank } from './syntax'
import { validate } from './validate'

/** The limits of `decodeJsonLines`, each for one line. */
export interface DecodeJsonLinesOptions extends DecodeOptions, LinesOptions {}

const WHERE = 'decodeJsonLines'

/**
 * Reads JSON Lines from text or bytes, cut as `Stream.lines` cuts them, and checks each line as `decodeJson` does.
 * Blank lines are skipped, but counted. The first bad line fails the stream with a `LineError`, whose `cause` is the
 * `DecodeError` or `LimitError`, if any. It reads nothing ahead, and a cancel closes `chunks`. Misuse is thrown.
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
    return validate(codec, { value: parseJson(text.replace(/^\uFEFF+/, ''), settings) }, settings)
  } catch (cause) {
    const message =
      cause instanceof DecodeError || cause instanceof LimitError
        ? cause.message.replace(`${WHERE}: `, '').replace('at line 1, column', 'at column')
        : 'the codec threw'
    throw new LineError(message, line, 'content', { cause })
  }
}
