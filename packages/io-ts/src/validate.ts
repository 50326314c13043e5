import { requirePeer } from '@polyfx/kernel'
import type { Decoder, Validation } from 'io-ts'
import { LimitError } from './decode-errors'
import { withErrorBudget } from './error-budget'
import type { Settings } from './options'
import { shorten } from './redact'
import { mismatchError, refusal, showPath } from './report'
import { hasMoreValuesThan, type Screened } from './screen'

/** Up to this many values, every mismatch can be kept and counted. */
const FEW_VALUES = 5000

/** Runs `codec`. Throws a `DecodeError`, a `LimitError`, or whatever the codec throws. */
export function validate<I, A>(codec: Decoder<I, A>, { value, cycle }: Screened, settings: Settings): A {
  try {
    const decode = (): Validation<A> => codec.decode(value as I)
    const { result, partial } = hasMoreValuesThan(value, FEW_VALUES)
      ? withErrorBudget(codec, decode)
      : { result: decode(), partial: false }
    // This entry never loads io-ts, so the version shows only in a codec's answer: that of io-ts 1 has a `value`.
    if ('value' in result) requirePeer(settings.where, 'io-ts', '2', 'right' in result)
    if (result._tag === 'Right') return result.right
    throw refusal(result.left, partial, settings)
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
