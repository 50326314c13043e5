/** The URI of an effect, a Resource or a Stream, and `undefined` for any other value. */
export const uriOf = (value: unknown): unknown => (value as { _URI?: unknown } | null | undefined)?._URI

/** Whether `await` would wait for `value`. */
export const isThenable = (value: unknown): boolean =>
  typeof (value as { then?: unknown } | null | undefined)?.then === 'function'

/** Whether `value` is work that is still to be waited for or run, and so cannot be the answer of a callback. */
export const isPromiseOrEffect = (value: unknown): boolean => isThenable(value) || uriOf(value) !== undefined

/** Whether `value` is an object that is no array, Promise or effect. */
export const isRecord = (value: unknown): value is Record<PropertyKey, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !isPromiseOrEffect(value)

/** Whether `value` can be listened to as an `AbortSignal`, of this realm or another. */
export const isSignal = (value: unknown): value is AbortSignal =>
  typeof (value as AbortSignal | null | undefined)?.addEventListener === 'function'

/** Says what kind of thing `value` is, for an error message. Strings are not quoted, as they may be secret. */
export function describe(value: unknown): string {
  if (value === undefined) return 'nothing (undefined)'
  if (value === null || typeof value === 'number' || typeof value === 'boolean') return String(value)
  if (uriOf(value) !== undefined) return `an effect of ${String(uriOf(value))}`
  if (isThenable(value)) return 'a Promise'
  if (Array.isArray(value)) return 'an array'
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`
}

/** The error for an argument of the wrong kind. `advice` follows the description as it is. */
export const expected = (where: string, wanted: string, value: unknown, advice: string = ''): TypeError =>
  new TypeError(`${where}: expected ${wanted}, but got ${describe(value)}${advice}`)

/** A line that shows how a callback begins. It has returned by the time of the error, so no stack leads to it. */
export function quote(callback: unknown): string {
  const source = String(callback).replace(/\s+/g, ' ')
  return `\n  In: ${source.length > 120 ? `${source.slice(0, 120)}…` : source}`
}

/** The URI of a Stream or a Resource over the effect whose URI is `uri`. */
export const uriOver = (kind: 'Stream' | 'Resource', uri: unknown): string => `polyfx/${kind}<${String(uri)}>`
