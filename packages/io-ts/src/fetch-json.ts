import type { Async } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import type { Decoder } from 'io-ts'
import { checked } from './checked'
import { Exchange, type JsonResponse } from './exchange'
import type { FetchJsonOptions } from './options'
import { prepare, type Prepared } from './request'

/**
 * Sends a request with `fetch`, and decodes the body as `decodeJson` does. Fails with a `NetworkError`, a
 * `StatusError`, an `EmptyBodyError`, a `DecodeError` or a `LimitError`, and on misuse with a `TypeError`. A cancel
 * aborts the request, also in the middle of the body.
 */
export function fetchJson<F, A>(
  F: Async<F>,
  codec: Decoder<unknown, A>,
  url: string | URL,
  init?: FetchJsonOptions,
): Kind<F, A> {
  return checked('fetchJson', F, () => F.map(call(F, codec, prepare('fetchJson', codec, url, init)), (r) => r.body))
}

/** Like `fetchJson`, and gives the status and headers with the body. It fails and is cancelled in the same way. */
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
