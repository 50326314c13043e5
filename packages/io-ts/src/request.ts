import { describe } from '@polyfx/functor'
import { type FetchJsonOptions, type Settings, settingsOf } from './options'
import { excerpt, redactUrl, secretsOf, shorten } from './redact'

/** A checked request, which can be sent any number of times. */
export interface Prepared {
  readonly url: string
  readonly settings: Settings
  /** The caller's own signal. */
  readonly signal: AbortSignal | undefined
  readonly send: (signal: AbortSignal) => Promise<Response>
}

/**
 * Checks a request, and throws on misuse. Left to `fetch`, misuse would look like a network failure, and its
 * message would quote the bad URL or header in full.
 */
export function prepare(where: string, codec: unknown, target: string | URL, options?: FetchJsonOptions): Prepared {
  const settings = settingsOf(where, codec, options)
  const { fetch: given, signal, ...init } = options ?? {}
  if (given !== undefined && typeof given !== 'function') {
    throw new TypeError(`${where}: the fetch option must be a function, but is ${describe(given)}`)
  }
  if (signal && typeof signal.addEventListener !== 'function') {
    throw new TypeError(`${where}: the signal option must be an AbortSignal, but is ${describe(signal)}`)
  }
  if (isUnserialized(init.body)) {
    throw new TypeError(`${where}: the body is ${describe(init.body)}. Send JSON.stringify(body).`)
  }
  const url = urlOf(where, target)
  const headers = headersOf(where, init.headers)
  const secrets = secretsOf(url, headers)
  let method = 'GET'
  try {
    // With a stand-in for the body, which may be a stream that can be read only once. It is slow, and a
    // plain GET has nothing left to check.
    const body = init.body ? '' : null
    if (Object.keys(init).some((key) => key !== 'headers')) method = new Request(url, { ...init, headers, body }).method
  } catch (error) {
    // eslint-disable-next-line preserve-caught-error -- the original may quote a credential
    throw new TypeError(`${where}: ${excerpt((error as Error).message, 200, secrets)}`)
  }
  return {
    url: url.href,
    settings: { ...settings, where: `${method} ${shorten(redactUrl(url), 200)}`, secrets },
    signal: signal ?? undefined,
    send: (signal) => (given ?? fetch)(url.href, { ...init, headers: new Headers(headers), signal }),
  }
}

/** `fetch` would send such a body as `[object Object]`. It does take Node's streams, which are async iterables. */
const isUnserialized = (body: unknown): boolean =>
  /^\[object (Object|Array)]$/.test(Object.prototype.toString.call(body)) && !(Symbol.asyncIterator in Object(body))

function urlOf(where: string, target: string | URL): URL {
  if (typeof target !== 'string' && typeof target?.href !== 'string') {
    throw new TypeError(`${where}: expected a URL or a string, but got ${describe(target)}`)
  }
  const url = parseUrl(target)
  // `localhost:3000/path` parses, as a URL with no host and the scheme `localhost`.
  if (!url || (url.host === '' && !/^(data|blob|file):$/.test(url.protocol))) {
    throw new TypeError(`${where}: the URL is not valid. Give a whole one, such as https://example.com/path.`)
  }
  if (url.username || url.password) {
    throw new TypeError(`${where}: fetch takes no user or password in a URL. Send an Authorization header.`)
  }
  return url
}

function parseUrl(target: string | URL): URL | undefined {
  try {
    return new URL(target, globalThis.document?.baseURI ?? globalThis.location?.href)
  } catch {
    return undefined
  }
}

function headersOf(where: string, given: HeadersInit | undefined): Headers {
  let headers: Headers
  try {
    headers = new Headers(given)
  } catch {
    throw new TypeError(`${where}: a header is not valid. Look for a line break or a character outside Latin-1.`)
  }
  if (!headers.has('accept')) headers.set('accept', 'application/json')
  return headers
}
