/**
 * Checks outside data against an io-ts codec, and fetches JSON over HTTP.
 *
 * Begin with {@link fetchJson} for an HTTP call, or {@link decode} for a value that you already have.
 *
 * Needs `io-ts` 2, which you install yourself.
 *
 * @module polyfx/io-ts
 */

export {
  decode,
  DecodeError,
  decodeJson,
  decodeJsonLines,
  EmptyBodyError,
  fetchJson,
  fetchJsonResponse,
  LimitError,
  NetworkError,
  StatusError,
} from '@polyfx/io-ts'
export type * from '@polyfx/io-ts'
