import type { Kind } from '@polyfx/functor'
import { expected } from '@polyfx/kernel'
import type { MonadError } from '@polyfx/monad-error'
import type { Decoder } from 'io-ts'
import { checked } from './checked'
import { decodeText } from './json'
import { type DecodeJsonOptions, type DecodeOptions, settingsOf } from './options'
import { screen } from './screen'
import { isBytes, textOf } from './text'
import { validate } from './validate'

/**
 * Checks a value with an io-ts codec, and returns it with the codec's type.
 *
 * It fails with a {@link DecodeError} that says what is wrong and where, or with a {@link LimitError}. A bad codec or
 * option fails it with a `TypeError` or a `RangeError`, and only a bad `F` throws at once. Decoding is one synchronous
 * step, which a cancel cannot interrupt. It needs the package `io-ts`, version 2.
 *
 * - A `__proto__` key in a plain object is left out, because io-ts would make it the prototype of the result. Your
 *   input is not changed.
 * - A cycle is fine unless a recursive codec follows it. Then it is a mismatch, with its path.
 * - io-ts keeps every mismatch, at about 230 bytes each. So in input of more than 5,000 values, only about the first
 *   200 are kept. For that, the `validate` of each part of your codec is wrapped during the step, and then put back.
 *   What is accepted, and what comes out, are the same. Every mismatch is still kept for the arrays and records inside
 *   a `pipe` or your own `new t.Type`, and for a codec whose parts are all frozen.
 *
 * @example
 * ```ts
 * import * as t from 'io-ts'
 * import { IO } from 'polyfx/io'
 * import { decode, DecodeError } from 'polyfx/io-ts'
 *
 * const Repos = t.array(t.type({ name: t.string, stars: t.number }))
 *
 * try {
 *   await IO.runPromise(decode(IO, Repos, [{ name: 'polyfx', stars: 'many' }]))
 * } catch (error) {
 *   if (!(error instanceof DecodeError)) throw error
 *   console.log(error.issues) // => [ { path: '$[0].stars', expected: 'number', actual: '"many"' } ]
 * }
 * ```
 */
export function decode<F, I, A>(
  F: MonadError<F>,
  codec: Decoder<I, A>,
  value: NoInfer<I>,
  options?: DecodeOptions,
): Kind<F, A> {
  return checked('decode', F, () => {
    const settings = settingsOf('decode', codec, options)
    return step(F, () => validate(codec, screen(value, settings), settings))
  })
}

/**
 * Parses JSON from text or bytes, and checks it as {@link decode} does.
 *
 * It fails as `decode` does, and also with a {@link DecodeError} if the bytes are not text or the text is not JSON. It
 * too is one synchronous step, which a cancel cannot interrupt.
 *
 * - Bytes may be UTF-8 or UTF-16, with or without a byte-order mark. Name any other encoding in the options.
 * - The text is read by `JSON.parse`. So comments are errors, the last of two equal keys wins, and whole numbers above
 *   2⁵³ are rounded.
 *
 * @example
 * ```ts
 * import * as t from 'io-ts'
 * import { IO } from 'polyfx/io'
 * import { decodeJson } from 'polyfx/io-ts'
 *
 * const Config = t.type({ host: t.string, port: t.number })
 * const bytes = new TextEncoder().encode('{ "host": "localhost", "port": 8080 }')
 *
 * const config = await IO.runPromise(decodeJson(IO, Config, bytes, { maxBytes: 10_000 }))
 * console.log(config.port + 1) // => 8081
 * ```
 */
export function decodeJson<F, A>(
  F: MonadError<F>,
  codec: Decoder<unknown, A>,
  input: string | ArrayBuffer | ArrayBufferView,
  options?: DecodeJsonOptions,
): Kind<F, A> {
  return checked('decodeJson', F, () => {
    const settings = settingsOf('decodeJson', codec, options)
    if (typeof input !== 'string' && !isBytes(input)) {
      throw expected('decodeJson', 'text or bytes', input, '. For a value, use decode.')
    }
    return step(F, () => decodeText(codec, textOf(input, settings), settings))
  })
}

/** `later` for any `MonadError`, even one whose `chain` does not catch. */
const step = <F, A>(F: MonadError<F>, work: () => A): Kind<F, A> =>
  F.chain(F.unit, () => {
    try {
      return F.of(work())
    } catch (error) {
      return F.throwError(error)
    }
  })
