import { requirePeer } from '@polyfx/functor'
import type { Decoder } from 'io-ts'
import { LimitError } from './decode-errors'
import type { Settings } from './options'
import { shorten } from './redact'
import { mismatchError, refusal, showPath } from './report'
import type { Screened } from './screen'

/** Runs `codec`. Throws a `DecodeError`, a `LimitError`, or whatever the codec throws. */
export function validate<I, A>(codec: Decoder<I, A>, { value, cycle }: Screened, settings: Settings): A {
  try {
    const result = codec.decode(value as I)
    // This entry never loads io-ts, so the version shows only in a codec's answer: that of io-ts 1 has a `value`.
    requirePeer(settings.where, 'io-ts', '2', 'right' in result || !('value' in result))
    if (result._tag === 'Right') return result.right
    throw refusal(result.left, settings)
  } catch (error) {
    if (!isStackOverflow(error)) throw error
    if (cycle) {
      const expected = `a finite ${shorten(codec.name, 80)}`
      throw mismatchError([{ path: showPath(cycle, settings), expected, actual: 'a cycle' }], 1, settings)
    }
    const { where, maxDepth } = settings
    const message = `${where}: the input is nested too deeply for this codec, though maxDepth is ${maxDepth}.`
    throw new LimitError(message, 'maxDepth', maxDepth)
  }
}

/** By its message, as V8, JavaScriptCore and SpiderMonkey word it: they share no class for it. */
const isStackOverflow = (error: unknown): boolean =>
  /^(Maximum call stack size exceeded|too much recursion)/.test(String((error as Error | undefined)?.message))
