import { CancelledError, type Runtime } from '@polyfx/async'
import type { Decoder } from 'io-ts'
import type { BodyReader } from './body'
import { pastLimit } from './decode-errors'
import { EmptyBodyError, StatusError } from './http-errors'
import { decodeText } from './json'
import type { Shape } from './mismatches'
import { networkFailure } from './network-failure'
import { isEncoding, type Settings } from './options'
import { excerpt } from './redact'
import { isBlank } from './syntax'
import { textOf } from './text'

const ERROR_BODY_BYTES = 8192

/** The status is the news. It is not held back for longer than this by a body that stalls. */
const ERROR_BODY_MS = 1000

/** Whether the reply has no body, whatever its headers say of the one that it stands for. */
export const hasNoBody = (method: string, { status }: Response): boolean =>
  method === 'HEAD' || status === 204 || status === 205 || status === 304

/** The decoded body of a successful reply. Rejects with one of the errors of `fetchJson`. */
export async function decodeReply<A>(
  codec: Decoder<unknown, A>,
  response: Response,
  body: BodyReader,
  settings: Settings,
  runtime: Runtime,
): Promise<A> {
  if (!response.ok) throw await badStatus(response, body, settings, runtime)
  if (body.stopped) return decodeNothing(codec, response, settings)
  if (Number(response.headers.get('content-length')) > settings.maxBytes) throw pastLimit('maxBytes', settings)
  try {
    await body.read(settings.maxBytes)
  } catch (error) {
    throw networkFailure('the reply broke off', error, settings)
  }
  // After a cancel, no codec may run on the part that came.
  if (body.stopped) throw new CancelledError()
  const text = textOf(body.bytes(), settings, () => charsetOf(response))
  if (isBlank(text)) return decodeNothing(codec, response, settings)
  return decodeText(codec, text, settings)
}

async function badStatus(response: Response, reader: BodyReader, settings: Settings, runtime: Runtime): Promise<Error> {
  const clearTimer = runtime.setTimer(ERROR_BODY_MS, () => reader.stop())
  await reader.read(ERROR_BODY_BYTES).then(clearTimer, clearTimer)
  const { status, statusText, headers } = response
  // As a stream, so that a character which the cut splits is left out.
  const body = new TextDecoder(charsetOf(response)).decode(reader.bytes().subarray(0, ERROR_BODY_BYTES), {
    stream: true,
  })
  const title = excerpt(`${status} ${statusText}`.trim(), 60, settings.secrets)
  const start = isBlank(body) ? '' : `: ${excerpt(body.trim(), 200, settings.secrets)}`
  return new StatusError(`${settings.where}: ${title}${start}`, { status, headers, body })
}

function decodeNothing<A>(codec: Decoder<unknown, A>, response: Response, { where }: Settings): A {
  // `t.unknown` stands for any JSON, and an empty body is not JSON.
  const { _tag }: Shape = codec
  const result = _tag === 'UnknownType' || _tag === 'AnyType' ? undefined : codec.decode(undefined)
  if (result?._tag === 'Right') return result.right
  const advice = 'If that is expected, use t.void, or a union with t.undefined.'
  throw new EmptyBodyError(`${where}: the reply (${response.status}) has no body. ${advice}`, response)
}

function charsetOf({ headers }: Response): string | undefined {
  const charset = /;\s*charset="?([\w-]+)/i.exec(headers.get('content-type') ?? '')?.[1]
  return charset && isEncoding(charset) ? charset : undefined
}
