import type { Async } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import type { Decoder } from 'io-ts'
import { checked } from './checked'
import { Exchange, type JsonResponse } from './exchange'
import type { FetchJsonOptions } from './options'
import { prepare, type Prepared } from './request'

/**
 * Sends a request with `fetch`, checks the status, and decodes the JSON body as `decodeJson` does.
 *
 * Each run sends the request anew, so it can be retried. A cancel aborts it, also in the middle of the body. It has no
 * time limit of its own, so wrap it in `F.timeout`. It fails with:
 *
 * - a `NetworkError` if no reply came, or the reply broke off;
 * - a `StatusError` if the status is not from 200 to 299;
 * - an `EmptyBodyError` if a success has no body, and the codec does not accept `undefined`;
 * - a `DecodeError` if the body is not text, is not JSON or does not fit the codec;
 * - a `LimitError` if the body is too large or too deep;
 * - a `TypeError` or a `RangeError` if the codec, the URL, a header, the body or an option is wrong. Only a bad `F`
 *   throws at once.
 *
 * A body that is not valid UTF-8 is read in the `charset` of its `Content-Type`, if it has one. A reply with no
 * `Content-Length` that is cut off can pass as whole. A cut object, array or string is then a `DecodeError`, but a bare
 * number may have lost digits.
 *
 * **Its errors hide credentials,** whether you log their message, use `console.error` or `JSON.stringify` them:
 *
 * - A URL is shown without its query values and fragment: `GET https://example.com/user?token=***`. One with a user or
 *   a password is refused, as `fetch` refuses it.
 * - If the server sends back a query value, a cookie or the value of a request header, it is shown as `***`. Plain
 *   headers such as `Accept`, and values under four characters, are not looked for.
 * - Control characters from outside are escaped, so they cannot act on a terminal.
 * - But a secret in the path of the URL is printed. So is one from the body of the request, if the server quotes it in
 *   prose.
 *
 * @example
 * ```ts
 * import * as t from 'io-ts'
 * import { IO } from 'polyfx/io'
 * import { fetchJson, StatusError } from 'polyfx/io-ts'
 *
 * // Stands in for a server. Leave the option out to use the platform's fetch.
 * const fetch = async (url: string) =>
 *   url.endsWith('/ada') ? Response.json({ name: 'Ada' }) : new Response(null, { status: 404 })
 *
 * const User = t.type({ name: t.string })
 * const findUser = (id: string) =>
 *   IO.handleErrorWith(fetchJson(IO, User, `https://example.com/users/${id}`, { fetch }), (error) =>
 *     error instanceof StatusError && error.status === 404 ? IO.of(undefined) : IO.throwError(error),
 *   )
 *
 * console.log(await IO.runPromise(IO.timeout(findUser('ada'), 60_000))) // => { name: 'Ada' }
 * console.log(await IO.runPromise(IO.timeout(findUser('bob'), 60_000))) // => undefined
 * ```
 */
export function fetchJson<F, A>(
  F: Async<F>,
  codec: Decoder<unknown, A>,
  url: string | URL,
  init?: FetchJsonOptions,
): Kind<F, A> {
  return checked('fetchJson', F, () => F.map(call(F, codec, prepare('fetchJson', codec, url, init)), (r) => r.body))
}

/**
 * Like {@link fetchJson}, but returns the status, the headers and the final URL along with the decoded body.
 *
 * Use it when a header matters, as for the next page, an `ETag` or a rate limit. It takes the same options, and fails
 * and is cancelled in the same way. So a status outside 200 to 299 is still a `StatusError`, which has the headers too.
 *
 * @example
 * ```ts
 * import * as t from 'io-ts'
 * import { IO } from 'polyfx/io'
 * import { fetchJsonResponse } from 'polyfx/io-ts'
 * import { Stream } from 'polyfx/stream'
 *
 * // Stands in for a server that names its next page in a header.
 * const fetch = async (url: string) =>
 *   url.endsWith('=1') ? Response.json(['a', 'b'], { headers: { 'x-next-page': '2' } }) : Response.json(['c'])
 *
 * const repos = Stream.paginate(IO, '1', (page) => {
 *   const reply = fetchJsonResponse(IO, t.array(t.string), `https://example.com/repos?page=${page}`, { fetch })
 *   return IO.map(reply, ({ body, headers }) => ({ items: body, next: headers.get('x-next-page') }))
 * })
 *
 * console.log(await IO.runPromise(repos.toArray())) // => [ 'a', 'b', 'c' ]
 * ```
 */
export function fetchJsonResponse<F, A>(
  F: Async<F>,
  codec: Decoder<unknown, A>,
  url: string | URL,
  init?: FetchJsonOptions,
): Kind<F, JsonResponse<A>> {
  return checked('fetchJsonResponse', F, () => call(F, codec, prepare('fetchJsonResponse', codec, url, init)))
}

/** One wait for the whole exchange, so that a cancel finds the request at whatever stage it is. */
function call<F, A>(F: Async<F>, codec: Decoder<unknown, A>, request: Prepared): Kind<F, JsonResponse<A>> {
  return F.wait((waiter, { runtime }) => new Exchange(request, waiter).start(codec, runtime))
}
