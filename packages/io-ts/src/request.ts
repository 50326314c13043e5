import { describe, expected, isSignal } from '@polyfx/kernel'
import type { RequestFacts } from './exchange-settings'
import { type FetchJsonOptions, settingsOf } from './options'
import { excerpt, secretsOf } from './redact'
import { isStreamed, requireSerialized, standInFor, takeBody } from './request-body'

/** A checked request. */
export interface Prepared extends RequestFacts {
  /** The caller's own signal. */
  readonly signal: AbortSignal | undefined
  /** Stands in for the platform's `fetch`. */
  readonly fetch: FetchJsonOptions['fetch']
  /** The options of `fetch` for one run. Throws a `TypeError` if the body cannot be sent again. */
  readonly initFor: (signal: AbortSignal) => RequestInit
}

/** With only these options, `isPlain` can tell that a request is right. */
const PLAIN_OPTIONS = /^(method|headers|body|maxBytes|maxDepth|encoding)$/

/**
 * Checks a request, and throws on misuse. Left to `fetch`, misuse would look like a network failure, and its
 * message would quote the bad URL or header in full.
 */
export function prepare(where: string, codec: unknown, target: string | URL, options?: FetchJsonOptions): Prepared {
  const call = settingsOf(where, codec, options)
  const { fetch: given, signal, ...init } = options ?? {}
  if (given !== undefined && typeof given !== 'function') {
    throw new TypeError(`${where}: the fetch option must be a function, but is ${describe(given)}`)
  }
  if (signal && !isSignal(signal)) {
    throw new TypeError(`${where}: the signal option must be an AbortSignal, but is ${describe(signal)}`)
  }
  requireSerialized(where, init.body)
  const url = urlOf(where, target)
  const headers = init.headers === undefined ? undefined : headersOf(where, init.headers)
  let method = init.method ?? 'GET'
  try {
    if (!isPlain(method, init)) method = checkedMethod(url, init, given === undefined)
  } catch (error) {
    // eslint-disable-next-line preserve-caught-error -- the original may quote a credential
    throw new TypeError(`${where}: ${excerpt((error as Error).message, 200, secretsOf(url, headers ?? []))}`)
  }
  const initFor = (signal: AbortSignal): RequestInit => {
    const sent = { ...init, headers: new Headers(headers), signal }
    if (!sent.headers.has('accept')) sent.headers.set('accept', 'application/json')
    if (init.body) sent.body = takeBody(where, init.body)
    return sent
  }
  return { call, method, url, headers, signal: signal ?? undefined, fetch: given, initFor }
}

/** Spares the usual requests the cost of `checkedMethod`. */
const isPlain = (method: string, init: RequestInit): boolean =>
  Object.keys(init).every((key) => PLAIN_OPTIONS.test(key)) &&
  (method === 'GET' ? init.body === undefined : /^(POST|PUT|PATCH|DELETE)$/.test(method) && !isStreamed(init.body))

/** Has the platform check the options, and spell the method. What streams a stand-in for `fetch` takes is up to it. */
function checkedMethod(url: URL, init: RequestInit, onPlatform: boolean): string {
  const body = onPlatform || !isStreamed(init.body) ? standInFor(init.body) : ''
  const { method, headers } = new Request(url, { ...init, headers: {}, body })
  // A platform that cannot stream a body takes it for text, and would send its name.
  if (isStreamed(body) && headers.has('content-type')) throw new TypeError('this platform cannot send such a body')
  return method
}

function urlOf(where: string, target: string | URL): URL {
  if (typeof target !== 'string' && typeof target?.href !== 'string') throw expected(where, 'a URL or a string', target)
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

function headersOf(where: string, given: HeadersInit): Headers {
  try {
    return new Headers(given)
  } catch {
    throw new TypeError(`${where}: a header is not valid. Look for a line break or a character outside Latin-1.`)
  }
}
