import type { Kind } from '@polyfx/functor'
import { expected } from '@polyfx/kernel'
import type { MonadError } from '@polyfx/monad-error'
import type { Decoder } from 'io-ts'
import { checked } from './checked'
import { parseJson } from './json'
import { type DecodeJsonOptions, type DecodeOptions, settingsOf } from './options'
import { screen } from './screen'
import { isBytes, textOf } from './text'
import { validate } from './validate'

/**
 * Checks `value` with an io-ts codec, leaving out any `__proto__` key. Fails with a `DecodeError` or a `LimitError`.
 * It is one synchronous step, so a cancel comes before it or after it.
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
 * Parses JSON from text, or from UTF-8 or UTF-16 bytes, and checks it as `decode` does. Fails with a `DecodeError`
 * or a `LimitError`. It is one synchronous step, so a cancel comes before it or after it.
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
    return step(F, () => validate(codec, { value: parseJson(textOf(input, settings), settings) }, settings))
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
