import { TimeoutError } from 'polyfx'
import { NetworkError, StatusError } from 'polyfx/io-ts'

/** Whether the same request might work if it were sent again right now. */
export const isTransient = (error: unknown): boolean =>
  error instanceof TimeoutError ||
  error instanceof NetworkError ||
  (error instanceof StatusError && error.status >= 500)
