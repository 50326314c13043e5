import type { RunOptions } from '@polyfx/effect'
import { isSignal, openOptionsError, valueThat } from '@polyfx/kernel'

/** Gives the error for the last arguments of a call, if they are bad. */
export type OptionsCheck = (options: unknown[]) => Error | undefined

/** `null` is how the options of `fetch` say that there is none. */
const rules = { signal: /* @__PURE__ */ valueThat('an AbortSignal', (value) => value == null || isSignal(value)) }

/** For a caller that cancels with `{ signal }`. Other names pass, as it may hand on a larger object. */
export const takesSignal =
  (where: string): OptionsCheck =>
  ([options, list]) => {
    // As the callback of an array's `map`, a method is handed an index and the array.
    if (options === undefined || (typeof options === 'number' && Array.isArray(list))) return undefined
    if (!isSignal(options)) return openOptionsError(where, options, rules)
    return new TypeError(`${where}: expected options like { signal }, but got the signal itself`)
  }

/** For a caller that has a cancel of its own, which `advice` names. A signal would be ignored, so it is refused. */
export const takesNoSignal =
  (where: string, advice: string): OptionsCheck =>
  (options) =>
    isSignal(options[0]) || runOptionsOf(options)
      ? new TypeError(`${where}: this method takes no signal. To cancel, ${advice}.`)
      : undefined

/** The signal among the last arguments of a call, if there is a good one. */
export function runOptionsOf(options: unknown): RunOptions | undefined {
  const signal = (options as [RunOptions?] | undefined)?.[0]?.signal
  return isSignal(signal) ? { signal } : undefined
}
