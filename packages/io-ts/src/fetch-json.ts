import type { Async, Runtime } from '@polyfx/async'
import type { Kind } from '@polyfx/functor'
import { Outcome } from '@polyfx/monad-error'
import type { Decoder } from 'io-ts'
import { checked } from './checked'
import { networkFailure } from './network-failure'
import type { FetchJsonOptions } from './options'
import { secretsOf } from './redact'
import { decodeReply } from './reply'
import { prepare, type Prepared } from './request'

/** A successful reply, with its body decoded. */
export interface JsonResponse<A> {
  /** From 200 to 299. */
  readonly status: number
  readonly headers: Headers
  /** The address that answered, after any redirects. */
  readonly url: string
  readonly body: A
}

/**
 * Sends a request with `fetch`, and decodes the body as `decodeJson` does. Fails with a `NetworkError`, a
 * `StatusError`, an `EmptyBodyError`, a `DecodeError` or a `LimitError`. A cancel aborts the request, also in the
 * middle of the body.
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
  return F.wait((waiter, { runtime }) => {
    const { signal } = request
    if (signal?.aborted) return waiter.resume(Outcome.failed(signal.reason))
    const controller = new AbortController()
    const end = (outcome: Outcome<JsonResponse<A>>): void => {
      signal?.removeEventListener('abort', onAbort)
      // An unread body would hold its socket. One that was read to its end has given the socket back already.
      if (outcome._tag !== 'Completed') controller.abort(outcome._tag === 'Failed' ? outcome.error : undefined)
      waiter.resume(outcome)
    }
    const onAbort = (): void => end(Outcome.failed(signal?.reason))
    signal?.addEventListener('abort', onAbort)
    exchange(codec, request, controller.signal, runtime).then(
      (response) => end(Outcome.completed(response)),
      (error: unknown) => end(Outcome.failed(error)),
    )
    return { cancel: () => end(Outcome.cancelled) }
  })
}

async function exchange<A>(
  codec: Decoder<unknown, A>,
  request: Prepared,
  signal: AbortSignal,
  runtime: Runtime,
): Promise<JsonResponse<A>> {
  let response: Response
  try {
    response = await request.send(signal)
  } catch (error) {
    throw networkFailure('the request failed', error, request.settings)
  }
  const { status, headers } = response
  const url = response.url || request.url
  const cookies = headers.has('set-cookie') ? [...headers].filter(([name]) => name === 'set-cookie') : []
  const learned = url === request.url && cookies.length === 0 ? [] : secretsOf(new URL(url, request.url), cookies)
  const secrets = [...request.settings.secrets, ...learned]
  const body = await decodeReply(codec, response, { ...request.settings, secrets }, signal, runtime)
  return { status, headers, url, body }
}
