import { fromAnyCopy, type InstanceTest } from '@polyfx/kernel'

/** A failure that came with a reply. Its headers can hold cookies and signed links, so they are never printed. */
abstract class ReplyError extends Error {
  /** The HTTP status code. */
  readonly status: number
  readonly #headers: Headers

  constructor(message: string, reply: { readonly status: number; readonly headers: Headers }) {
    super(message)
    this.status = reply.status
    this.#headers = reply.headers
  }

  /** The headers of the reply, such as `Retry-After`. Printing the error leaves them out. */
  get headers(): Headers {
    return this.#headers
  }
}

/** The failure for a reply whose status is not from 200 to 299. */
export class StatusError extends ReplyError {
  override readonly name: 'StatusError' = 'StatusError' as const
  readonly #body: string

  constructor(message: string, reply: { readonly status: number; readonly headers: Headers; readonly body: string }) {
    super(message, reply)
    this.#body = reply.body
  }

  /**
   * The first 8 KiB of the body, or as much as came within a second.
   *
   * Nothing in it is hidden. Printing the error shows only its start, with credentials hidden.
   */
  get body(): string {
    return this.#body
  }

  /** @internal */
  static override get [Symbol.hasInstance](): InstanceTest {
    return fromAnyCopy('StatusError')
  }
}

/**
 * The failure for a successful reply with no body, such as a 204 or the reply to a `HEAD`.
 *
 * To accept an empty body, use `t.void`, or a union with `t.undefined`. `t.unknown` stands for any JSON, and does not
 * accept one.
 */
export class EmptyBodyError extends ReplyError {
  override readonly name: 'EmptyBodyError' = 'EmptyBodyError' as const

  /** @internal */
  static override get [Symbol.hasInstance](): InstanceTest {
    return fromAnyCopy('EmptyBodyError')
  }
}

/**
 * The failure for a request that got no reply, or only a part of one.
 *
 * You cannot tell whether the server acted, as it may close a kept-alive connection just as a request takes it. So
 * retry only requests that are safe to repeat. A browser gives no reason for a failed request, so there a blocked port
 * or a CORS refusal is a `NetworkError` too.
 *
 * Its `cause` is a copy of the platform's error, which keeps only names, codes, and messages with credentials hidden.
 */
export class NetworkError extends Error {
  override readonly name: 'NetworkError' = 'NetworkError' as const
  /** The platform's code, such as `'ECONNREFUSED'`. Browsers give none. */
  readonly code: string | undefined

  constructor(message: string, options?: { readonly code?: string | undefined; readonly cause?: unknown }) {
    super(message, options)
    this.code = options?.code
  }

  /** @internal */
  static override get [Symbol.hasInstance](): InstanceTest {
    return fromAnyCopy('NetworkError')
  }
}
