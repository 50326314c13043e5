import { ExchangeSettings } from './exchange-settings'
import { NetworkError } from './http-errors'
import type { Settings } from './options'
import { excerpt } from './redact'
import type { Prepared } from './request'

const CAUSES_KEPT = 5

type Cause = Error & { code?: string }

/** `fetch` rejects in one way for misuse and for a failure of the network. Only a code or a message tells them apart. */
const MISUSE_CODE =
  /^(UND_ERR_(INVALID_ARG|NOT_SUPPORTED|REQ_CONTENT_LENGTH_MISMATCH)|ERR_INVALID_(ARG_\w+|CHAR|HTTP_TOKEN))$/
const MISUSE_MESSAGE =
  /^(bad port|unknown scheme|keepalive)$|duplex option|disturbed or locked|ReadableStream is locked|non-Uint8Array|dispatch is not a function/

/** The error for what `fetch` rejected with: a `TypeError` if it refused the request, which no retry can mend. */
export function sendFailure(thrown: unknown, request: Prepared): Error {
  const settings = new ExchangeSettings(request)
  const causes = causesOf(thrown, settings.secrets)
  const { protocol } = request.url
  const reason =
    !request.fetch && protocol !== 'http:' && protocol !== 'https:'
      ? `it cannot load this ${protocol} URL`
      : causes.find(({ code = '', message }) => MISUSE_CODE.test(code) || MISUSE_MESSAGE.test(message))?.message
  if (reason === undefined) return networkFailure('the request failed', thrown, settings)
  return new TypeError(`${request.call.where}: fetch refused ${settings.where}: ${reason}`, { cause: causes[0] })
}

/** The `NetworkError` for what `fetch` threw while the request was at `stage`. */
export function networkFailure(stage: string, thrown: unknown, { where, secrets }: Settings): NetworkError {
  const causes = causesOf(thrown, secrets)
  const code = causes.findLast((cause) => cause.code !== undefined)?.code
  const detail = causes.findLast((cause) => cause.message !== '')?.message ?? code ?? 'no reason was given'
  return new NetworkError(`${where}: ${stage}: ${detail}`, { code, cause: causes[0] })
}

/** Copies of an error and its causes. The originals can hold the URL, the headers, or raw bytes of the reply. */
function causesOf(thrown: unknown, secrets: ReadonlyArray<string>): Cause[] {
  const causes: Cause[] = []
  for (let next = thrown; next !== undefined && next !== null && causes.length < CAUSES_KEPT;) {
    const { name = 'Error', message = next, code, cause, errors } = next as Record<string, unknown>
    const copy: Cause = new Error(excerpt(String(message), 200, secrets))
    copy.name = String(name)
    copy.stack = `${copy.name}: ${copy.message}`
    if (typeof code === 'string') copy.code = code
    const outer = causes.at(-1)
    if (outer) outer.cause = copy
    causes.push(copy)
    // A host with several addresses fails with an AggregateError, which has no message of its own.
    next = cause ?? (Array.isArray(errors) ? errors[0] : undefined)
  }
  return causes
}
