import { TimeoutError } from 'polyfx'
import { DecodeError, EmptyBodyError, NetworkError, StatusError } from 'polyfx/io-ts'
import { messageOf } from '../github/errors'

export const count = (n: number): string => Math.round(n).toLocaleString('en')

export const seconds = (ms: number): string => `${(ms / 1000).toFixed(1)} s`

/** An exact time, in the unit that suits it. */
export const duration = (ms: number): string => (ms < 1000 ? `${ms} ms` : `${ms / 1000} s`)

const refusals: Record<number, string> = {
  401: 'The server wants a valid token',
  403: 'The server does not allow this',
  404: 'The server knows no such organization or repository',
  503: 'The server is unavailable for now',
}

/** What went wrong, for someone who is looking at a screen and not at the code. */
export function explain(error: unknown): string {
  if (error instanceof TimeoutError) return `No answer came within ${duration(error.ms)}, so the request was aborted.`
  if (error instanceof StatusError) {
    const usual = error.status >= 500 ? 'The server has a fault of its own' : 'The server refused the request'
    return `${refusals[error.status] ?? usual} (status ${error.status}).`
  }
  if (error instanceof NetworkError) {
    return `The server could not be reached, or hung up (${error.code ?? messageOf(error.cause ?? error)}).`
  }
  if (error instanceof EmptyBodyError) return 'The server sent an empty reply.'
  if (error instanceof DecodeError) {
    const [issue] = error.issues
    if (!issue) return 'The reply is not JSON. Is this the address of an API?'
    return `The reply is not shaped like GitHub's: expected ${issue.expected} at ${issue.path}, but got ${issue.actual}.`
  }
  return messageOf(error)
}
