import type { Writable } from 'node:stream'

/** What is particular to the reply of an HTTP server. Only that of HTTP/2 has a `stream`. */
interface Reply {
  readonly req?: { readonly method?: string }
  readonly statusCode?: number
  readonly stream?: { readonly destroyed?: boolean }
}

/** Whether `writable` is an HTTP reply that can have no body. It drops what is written, and so is never full. */
export function isBodiless(writable: Writable): boolean {
  const { req, statusCode } = writable as Reply
  return req !== undefined && (req.method === 'HEAD' || statusCode === 204 || statusCode === 304)
}

/** Whether `writable` is an HTTP/2 reply whose stream is gone. It has no `destroyed` or `closed` to say so. */
export function isGone(writable: Writable): boolean {
  const { req, stream } = writable as Reply
  return req !== undefined && stream?.destroyed === true
}
