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
