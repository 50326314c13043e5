import { describe } from '@polyfx/kernel'

/** What `fetch` would send as text such as `[object Object]`. */
const UNSERIALIZED = /^\[object (Object|Array|Map|Set|Promise|(Async)?(Generator)?Function|Generator|.*Iterator.*)]$/

/** The streams and iterators that a request has been given. They are shared between calls, as a retry may call anew. */
const spent = /* @__PURE__ */ new WeakSet<object>()

interface Streamlike {
  readonly getReader?: unknown
  readonly pipe?: unknown
  readonly [Symbol.asyncIterator]?: () => AsyncIterator<unknown>
}

const isStream = ({ getReader, pipe }: Streamlike): boolean => typeof (getReader ?? pipe) === 'function'

/** Whether `body` is read piece by piece: a web stream, one of Node's, or an async iterable. */
export const isStreamed = (body: unknown): body is Streamlike =>
  typeof body === 'object' && body !== null && (isStream(body) || Symbol.asyncIterator in body)

/** Throws a `TypeError` if `body` is a value that should have been turned into text first. */
export function requireSerialized(where: string, body: unknown): void {
  if (body === undefined || isStreamed(body) || !UNSERIALIZED.test(Object.prototype.toString.call(body))) return
  throw new TypeError(`${where}: the body is ${describe(body)}. Send JSON.stringify(body).`)
}

/** A body of the same kind, with which a request can be checked without reading the real one. */
export function standInFor(body: unknown): BodyInit | null {
  if (!isStreamed(body)) return body === undefined || body === null ? null : ''
  return body.getReader ? new ReadableStream() : ((async function* () {})() as unknown as BodyInit)
}

/** The body for one run. Throws a `TypeError` if it can be read only once, and a run has had it. */
export function takeBody(where: string, body: RequestInit['body']): RequestInit['body'] {
  if (!isStreamed(body)) return body
  const source = isStream(body) ? body : (body[Symbol.asyncIterator]?.() ?? body)
  if (spent.has(source)) {
    throw new TypeError(
      `${where}: the body can be read only once, and an earlier request has had it. ` +
        'To retry, send text, bytes or a Blob, or make a new stream for each attempt within F.defer.',
    )
  }
  spent.add(source)
  return source === body ? body : ({ [Symbol.asyncIterator]: () => source } as unknown as BodyInit)
}
